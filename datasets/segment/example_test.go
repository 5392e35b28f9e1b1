package segment_test

import (
	"context"
	"fmt"
	"image"
	"log"
	"slices"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/datasets/segment"
	"github.com/lsalab/lsalab/datasets/vision"
)

func ExampleProblem_Solve() {
	img := &vision.Intensity{Width: 7, Height: 5, Pix: []float64{
		12, 10, 11, 10, 13, 10, 60,
		10, 90, 85, 92, 88, 11, 10,
		11, 87, 40, 90, 91, 10, 12,
		10, 91, 89, 86, 90, 12, 10,
		13, 10, 12, 10, 11, 10, 11,
	}}
	problem := segment.Problem{Data: segment.Means{}, Priors: segment.Priors{segment.Length{Weight: new(0.3)}, segment.Curvature{}}}
	solution, err := problem.Solve(context.Background(), img)
	if err != nil {
		log.Fatal(err)
	}
	for row := range slices.Chunk(solution.Result.Labels, img.Width) {
		fmt.Println(row)
	}
	// Output:
	// [0 0 0 0 0 0 0]
	// [0 1 1 1 1 0 0]
	// [0 1 1 1 1 0 0]
	// [0 1 1 1 1 0 0]
	// [0 0 0 0 0 0 0]
}

// Two discs have one colour, and only the left one has a stroke.
func ExampleGeodesic() {
	img := &vision.Intensity{Width: 60, Height: 30, Pix: make([]float64, 60*30)}
	for p := range img.Pix {
		if x, y := p%30-15, p/60-15; x*x+y*y < 100 {
			img.Pix[p] = 1
		}
	}
	seeds := vision.Seeds{Foreground: vision.Stroke(12, 15, 18, 15), Background: vision.Stroke(30, 2, 30, 27)}
	for _, data := range []segment.Data{segment.Mixtures{}, segment.Geodesic{}} {
		solution, err := segment.Problem{Seeds: seeds, Data: data}.Solve(context.Background(), img)
		if err != nil {
			log.Fatal(err)
		}
		mask := solution.Result.Labels
		fmt.Printf("%T: left %d, right %d\n", data, mask[15+60*10], mask[45+60*10])
	}
	// Output:
	// segment.Mixtures: left 1, right 1
	// segment.Geodesic: left 1, right 0
}

func ExampleProblem_Scale() {
	inst, err := datasets.Open("synthetic/disc-0.5_200x200")
	if err != nil {
		log.Fatal(err)
	}
	problem, small, err := segment.Problem{Box: image.Rect(10, 10, 190, 190)}.Scale(inst.Image, 0.25)
	if err != nil {
		log.Fatal(err)
	}
	preview, err := problem.Solve(context.Background(), small)
	if err != nil {
		log.Fatal(err)
	}
	solution, err := preview.Enlarge(inst.Image)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(problem.Box, len(preview.Result.Labels), len(solution.Result.Labels))
	// Output: (2,2)-(48,48) 2500 40000
}

func ExampleSet_Split() {
	set := segment.SetOf("vessels", datasets.Select("synthetic/vessels-curvature_seed{0..3}")...)
	train, test, err := set.Split(0.25, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(train)
	fmt.Println(test)
	// Output:
	// vessels train: 3 labelled pictures
	// vessels test: 1 labelled picture
}

func ExampleFiles_Open() {
	set, err := segment.Files{Pictures: "octa/*/img.npy", Masks: "octa/*/seg.npy", Strokes: "octa/*/scribble_0.npy"}.Open()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(set) // lists any file that it could not pair
	refs := set.Refs(segment.Problem{Priors: segment.Priors{segment.Curvature{}}})
	fmt.Println(refs[0].Open())
}
