package segment_test

import (
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lsalab/lsalab/datasets/segment"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/internal/testkit/testenv"
)

func TestGeodesicLeavesOutALikeObjectThatHasNoStroke(t *testing.T) {
	for _, depth := range []int{1, 21} {
		img, truth := &vision.Stack{Width: 64, Height: 28, Depth: depth}, &vision.Stack{Width: 64, Height: 28, Depth: depth}
		random := rand.New(rand.NewPCG(1, 1))
		for _, at := range lattice.Of(img).Places {
			var level float64
			if math.Hypot(math.Hypot(float64(at.X%32-16), float64(at.Y-14)), float64(at.Z-depth/2)) < 9 {
				level = 1
			}
			img.Pix, truth.Pix = append(img.Pix, level*(1-0.15*float64(at.X/32))+0.1*random.NormFloat64()), append(truth.Pix, level*float64(1-at.X/32))
		}
		img.Pix[3] = math.NaN()
		var object, background []image.Point
		for i := range 12 {
			object, background = append(object, img.Point(10+i, 14, depth/2)), append(background, img.Point(32, 8+i, depth/2))
		}
		for _, seeds := range []vision.Seeds{{Foreground: object, Background: background}, {Foreground: object}} {
			byColor, joined := iou(t, segment.Problem{Seeds: seeds}, img, truth), iou(t, segment.Problem{Seeds: seeds, Data: segment.Geodesic{}}, img, truth)
			if byColor > 0.6 || joined < 0.95 {
				t.Errorf("at a depth of %d with %d seeds of the background, the IoU is %v, and by colour alone %v", depth, len(seeds.Background), joined, byColor)
			}
		}
	}
}

func TestGeodesicOnGrabCutsStrokes(t *testing.T) {
	for strokes, least := range map[string]float64{"scribbles-set-1": 0.72, "scribbles-set-2": 0.83} {
		set := must(segment.Files{
			Dir: testenv.Data(t, "grabcut"), Pictures: "images", Masks: "ground-truth", Strokes: strokes,
			Scribbles: vision.Scribbles{Foreground: color.RGBA{0xff, 0xff, 0xcf, 0xff}, Background: color.RGBA{0xdb, 0, 0, 0xff}},
		}.Open())
		var mean float64
		refs := set.Pictures()
		for _, ref := range refs {
			inst := must(ref.Open())
			s := must(segment.Problem{Seeds: inst.Seeds, Data: segment.Geodesic{}}.Solve(t.Context(), inst.Image))
			mean += must(inst.IoU(s.Result.Labels)) / float64(len(refs))
		}
		if t.Logf("%s: the mean IoU is %.3f", strokes, mean); mean < least {
			t.Errorf("that is below %v", least)
		}
	}
}
