package vision_test

import (
	"context"
	"errors"
	"fmt"
	"image"
	"log"
	"os"
	"path/filepath"

	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/lsa"
)

// Curvature makes corners dear, so it fills the notch and drops the speck.
func ExampleCurvature() {
	img := &vision.Intensity{Width: 7, Height: 5, Pix: []float64{
		0, 0, 0, 0, 0, 0, 0,
		0, 0, 0, 0, 0, 1, 0,
		0, 0, 0, 0, 0, 0, 0,
		1, 1, 0, 1, 1, 1, 1,
		1, 1, 1, 1, 1, 1, 1,
	}}
	energy, err := vision.Curvature{Weight: new(0.2)}.Build(img)
	if err != nil {
		log.Fatal(err)
	}
	res, err := lsa.Minimize(context.Background(), energy, lsa.TrustRegion{}, nil)
	if err != nil {
		log.Fatal(err)
	}
	for y := range img.Height {
		fmt.Println(res.Labels[y*img.Width:][:img.Width])
	}
	// Output:
	// [0 0 0 0 0 0 0]
	// [0 0 0 0 0 0 0]
	// [0 0 0 0 0 0 0]
	// [1 1 1 1 1 1 1]
	// [1 1 1 1 1 1 1]
}

func ExampleReadImage() {
	img, err := vision.ReadImage("testdata/picture.png")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(img.Bounds())
	// Output: (0,0)-(12,8)
}

func ExampleReadStack() {
	stack, err := vision.ReadStack("testdata/stack.tif")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(stack.Width, stack.Height, stack.Depth)
	// Output: 12 8 3
}

// Strokes may be painted in red and blue, or numbered 1 and 2 as here.
func ExampleScribbles_Seeds() {
	img := &vision.Intensity{Width: 4, Height: 1, Pix: []float64{0.9, 0.8, 0.2, 0.1}}
	strokes := &vision.Intensity{Width: 4, Height: 1, Pix: []float64{1, 0, 0, 2}}
	seeds, err := vision.Scribbles{}.Seeds(strokes, img)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(seeds.Foreground, seeds.Background)
	// Output: [(0,0)] [(3,0)]
}

func ExampleWriteMask() {
	dir, err := os.MkdirTemp("", "masks")
	if err != nil {
		log.Fatal(err)
	}
	img, path := image.NewGray(image.Rect(0, 0, 4, 1)), filepath.Join(dir, "mask.png")
	if err := vision.WriteMask(path, img, lsa.Labels{0, 1, 1, 0}); err != nil {
		log.Fatal(err)
	}
	mask, err := vision.ReadLike(path, img)
	if err := errors.Join(err, os.RemoveAll(dir)); err != nil {
		log.Fatal(err)
	}
	fmt.Println(vision.MaskOf(mask))
	// Output: [0 1 1 0] <nil>
}
