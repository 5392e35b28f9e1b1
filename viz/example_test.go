package viz_test

import (
	"context"
	"fmt"
	"image"
	"io"
	"io/fs"
	"log"
	"os"
	"path/filepath"

	"github.com/go-gota/gota/dataframe"
	"gonum.org/v1/plot/vg"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/datasets/segment"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study"
	"github.com/lsalab/lsalab/viz"
	"github.com/lsalab/lsalab/viz/cell"
)

// In a notebook the last step is viz.Show(figure), and for a paper figure.Save("figure.pdf").
func Example() {
	inst, err := datasets.Open("synthetic/glyph")
	if err != nil {
		log.Fatal(err)
	}
	res, err := lsa.Minimize(context.Background(), inst.Energy, lsa.TrustRegion{}, nil)
	if err != nil {
		log.Fatal(err)
	}
	figure := viz.Stack(viz.Masks(inst, res), viz.Trace(res).Panels(0, 4)).Titled("Inpainting")
	figure.Width = 5 * vg.Inch
	fmt.Println(figure, figure.Encode(io.Discard, "pdf"))
	// Output: Inpainting: image; ground truth; LSA-TR; energy; λ <nil>
}

func solved(methods ...lsa.Method) (inst *datasets.Instance, results []*lsa.Result) {
	inst = cell.Must(datasets.Open("synthetic/glyph"))
	for _, method := range methods {
		results = append(results, cell.Must(lsa.Minimize(context.Background(), inst.Energy, method, nil)))
	}
	return inst, results
}

func smallStudy() *study.Runs {
	return cell.Must(study.Study{
		Instances: datasets.Select("synthetic/spinglass_12x12_seed{0..2}"),
		Methods:   []lsa.Method{lsa.TrustRegion{}, lsa.Auxiliary{}},
		Quiet:     true,
	}.Run(context.Background()))
}

// Outside a notebook, a frame or a table is printed, and a figure goes to a temporary file.
func ExampleShow() {
	cell.Check(viz.Show(dataframe.LoadRecords([][]string{{"method", "cuts"}, {"mine", "12"}})))
	// Output:
	// method  cuts
	// mine      12
}

func ExampleTrace() {
	_, results := solved(lsa.TrustRegion{})
	fmt.Println(viz.Trace(results...))
	// Output: Figure: energy; energy − lowest; actual reduction R; R/P; λ; variables flipped
}

func ExampleMasks() {
	inst, results := solved(lsa.TrustRegion{}, lsa.Auxiliary{})
	fmt.Println(viz.Masks(inst, results...).Titled("Inpainting"))
	// Output: Inpainting: image; ground truth; LSA-TR; LSA-AUX
}

func ExampleConvergence() {
	figure := viz.Convergence(smallStudy(), "cuts").Bars(study.StandardError)
	fmt.Println(figure, figure.Frame().Names())
	// Output: Figure: mean gap [panel series x y low high]
}

func ExampleExport() {
	folder := cell.Must(os.MkdirTemp("", "paper"))
	defer os.RemoveAll(folder)
	runs := smallStudy()
	cell.Check(viz.Export(filepath.Join(folder, "gaps"), runs.Pivot()))
	cell.Check(viz.Export(filepath.Join(folder, "curves"), viz.Convergence(runs, "cuts").ForPaper(1)))
	fmt.Println(cell.Must(fs.Glob(os.DirFS(folder), "[a-z]*")))
	// Output: [curves.csv curves.pdf gaps.csv gaps.tex]
}

// The qualitative figure of a paper: pictures as rows, and methods as columns.
func ExampleMaskGrid() {
	pictures := datasets.Select("synthetic/glyph_32x40_seed{0..1}")
	runs := cell.Must(study.Study{Instances: pictures, Methods: []lsa.Method{lsa.TrustRegion{}, lsa.Auxiliary{}}, Quiet: true}.Run(context.Background()))
	figure := viz.MaskGrid(runs, pictures...).
		Errors().
		Inset(image.Rect(4, 4, 14, 14), image.Rect(16, 20, 26, 30)).
		Captions("IoU {iou}").
		ForPaper(1)
	fmt.Println(figure, figure.Encode(io.Discard, "pdf"))
	// Output: Figure: image; ground truth; LSA-TR; LSA-AUX <nil>
}

func ExampleOverlay() {
	inst, results := solved(lsa.TrustRegion{})
	fmt.Println(viz.Overlay(inst, results...).Errors().Titled("Inpainting"))
	// Output: Inpainting: image; ground truth; LSA-TR
}

func ExampleMeans() {
	figure := viz.Means(smallStudy().Frame(), "method", "energy")
	fmt.Println(figure.Frame().Col("x"))
	// Output: [lsa-tr lsa-aux]
}

// In a notebook the trace grows as the method runs.
func ExampleLive() {
	inst := cell.Must(datasets.Open("synthetic/glyph"))
	res := cell.Must(viz.Live(context.Background(), inst.Energy, lsa.TrustRegion{}, nil))
	fmt.Println(res)
}

// In JupyterLab the function runs again after each stroke and each move of the slider.
// The mask follows on a small copy of the picture, until Done.
func ExampleInteract() {
	img := cell.Must(datasets.Open("synthetic/disc-0.5")).Image
	draw := func(ctx context.Context, c *viz.Controls) (*viz.Figure, error) {
		picture, seeds := c.Paint("strokes", img)
		refits := c.IntSlider("refits", 0, 8, 4)
		s, err := segment.Problem{Seeds: seeds, Refits: &refits}.Solve(ctx, picture)
		if err != nil {
			return nil, err
		}
		return viz.Overlay(s.Instance, s.Result), nil
	}
	cell.Check(viz.Interact(cell.Context(), "strokes.json", draw))
}
