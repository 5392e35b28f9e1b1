package datasets_test

import (
	"context"
	"fmt"
	"image"
	"log"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/lsa"
)

func ExampleOpen() {
	inst, err := datasets.Open("synthetic/glyph_seed3")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(inst)
	// Output: synthetic/glyph_64x80_seed3 (synthetic data): 64×80 pixels, 145058 pairs, 42% supermodular
}

func ExampleSelect() {
	for _, ref := range datasets.Select("synthetic/deconvolution-{0.05,0.2}_400x300_seed{0..1}") {
		fmt.Println(ref.Name())
	}
	// Output:
	// synthetic/deconvolution-0.05_400x300_seed0
	// synthetic/deconvolution-0.05_400x300_seed1
	// synthetic/deconvolution-0.2_400x300_seed0
	// synthetic/deconvolution-0.2_400x300_seed1
}

// Another energy on the same image keeps the ground truth.
func ExampleRebuild() {
	blurred, err := datasets.Open("synthetic/deconvolution-0.2_64x64")
	if err != nil {
		log.Fatal(err)
	}
	inst, err := datasets.Rebuild("with length", blurred, vision.Deconvolution{Length: 0.1})
	if err != nil {
		log.Fatal(err)
	}
	res, err := lsa.Minimize(context.Background(), inst.Energy, lsa.Auxiliary{}, nil)
	if err != nil {
		log.Fatal(err)
	}
	iou, err := inst.IoU(res.Labels)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("IoU %.2f\n", iou)
	// Output: IoU 0.96
}

func ExampleInpainting() {
	inst, err := datasets.Inpainting()[0].Open()
	if err != nil {
		log.Fatal(err)
	}
	res, err := lsa.Minimize(context.Background(), inst.Energy, lsa.TrustRegion{}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(inst) // says whether it is real or synthetic
	fmt.Println(res)
}

// GrabCut's masks mark undecided pixels with 128, and no score counts those.
func ExampleInstance_IoU() {
	mask := &image.Gray{Pix: []uint8{0, 0, 128, 255, 255}, Stride: 5, Rect: image.Rect(0, 0, 5, 1)}
	inst, err := datasets.FromImage("row", mask, vision.Curvature{})
	if err != nil {
		log.Fatal(err)
	}
	if err := inst.SetTruth(mask); err != nil {
		log.Fatal(err)
	}
	fmt.Println(inst.IoU(lsa.Labels{0, 0, 1, 1, 0}))
	// Output: 0.5 <nil>
}

func ExampleFromImage() {
	img := &vision.Intensity{Width: 3, Height: 2, Pix: []float64{0.1, 0.9, 0.8, 0, 0.2, 1}}
	inst, err := datasets.FromImage("mine", img, vision.Curvature{Weight: new(0.1)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(inst)
	// Output: mine: 3×2 pixels, 11 pairs, 36% supermodular
}
