package segment_test

import (
	"context"
	"errors"
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/datasets/segment"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/testkit/testenv"
	"github.com/lsalab/lsalab/lsa"
)

func noisyBall(side, depth int, noise float64) (img, truth *vision.Stack) {
	img, truth = &vision.Stack{Width: side, Height: side, Depth: depth}, &vision.Stack{Width: side, Height: side, Depth: depth}
	random := rand.New(rand.NewPCG(1, 1))
	for p := range side * side * depth {
		var inside float64
		if math.Hypot(math.Hypot(float64(p%side-side/2), float64(p/side%side-side/2)), float64(p/side/side-depth/2)) < 0.3*float64(side) {
			inside = 1
		}
		img.Pix, truth.Pix = append(img.Pix, inside+noise*random.NormFloat64()), append(truth.Pix, inside)
	}
	return img, truth
}

func noisyDisc(side int, noise float64) (img, truth *vision.Intensity) {
	ball, inside := noisyBall(side, 1, noise)
	return must(vision.IntensityOf(ball)), must(vision.IntensityOf(inside))
}

func iou(t *testing.T, p segment.Problem, img, truth image.Image) float64 {
	t.Helper()
	s := must(p.Solve(t.Context(), img))
	if err := s.Instance.SetTruth(truth); err != nil {
		t.Fatal(err)
	}
	if energy := must(s.Instance.Model.Eval(s.Result.Labels)); energy != s.Result.Energy {
		t.Errorf("the result's energy is %v, but its instance gives %v", s.Result.Energy, energy)
	}
	return must(s.Instance.IoU(s.Result.Labels))
}

func TestEveryPriorAtItsDefaultCleansANoisyDisc(t *testing.T) {
	disc, truth := noisyDisc(48, 0.35)
	ball, solid := noisyBall(20, 20, 0.35)
	if plain := iou(t, segment.Problem{Data: segment.Means{}, Priors: segment.Priors{}}, disc, truth); plain > 0.8 {
		t.Fatalf("thresholding already has an IoU of %v", plain)
	}
	for i, priors := range []segment.Priors{
		nil, {segment.Contrast{}}, {segment.Curvature{}}, {segment.Repulsion{}},
		{segment.TripleCurvature{}}, {segment.Length{}, segment.Convexity{}}, {segment.Length{}, segment.Volume{Target: 650}},
	} {
		if got := iou(t, segment.Problem{Priors: priors}, disc, truth); got < 0.9 {
			t.Errorf("%#v has an IoU of %v on the disc", priors, got)
		}
		if i < 4 {
			if got := iou(t, segment.Problem{Priors: priors}, ball, solid); got < 0.8 {
				t.Errorf("%#v has an IoU of %v on the ball", priors, got)
			}
		}
	}
}

func TestTheMaskDoesNotDependOnThePicturesScale(t *testing.T) {
	disc, _ := noisyDisc(32, 0.3)
	want := must(segment.Problem{}.Solve(t.Context(), disc)).Result
	for p := range disc.Pix {
		disc.Pix[p] = 255*disc.Pix[p] - 1000
	}
	if got := must(segment.Problem{}.Solve(t.Context(), disc)).Result; !slices.Equal(got.Labels, want.Labels) || got.Cuts != 1 || !got.Optimal {
		t.Errorf("got %v after %d cuts, want %v after one", got, got.Cuts, want)
	}
}

func TestSeedsOrABoxFindAnObjectThatOnlyColourShows(t *testing.T) {
	_, truth := noisyDisc(48, 0)
	img, random := image.NewNRGBA(image.Rect(100, 200, 148, 248)), rand.New(rand.NewPCG(1, 1))
	for p, inside := range truth.Pix {
		// Two colours for each label, all of one luma.
		red := []float64{20, 140, 80, 200}[2*int(inside)+p/48/8%2] + 4*random.NormFloat64()
		img.Set(100+p%48, 200+p/48, color.NRGBA{R: uint8(red), G: uint8(150 - red*0.299/0.587), B: uint8(100 + random.IntN(8)), A: 255})
	}
	object, ground := vision.Stroke(124, 214, 124, 234), vision.Stroke(104, 204, 104, 244)
	for name, p := range map[string]segment.Problem{
		"both seeds":     {Seeds: vision.Seeds{Foreground: object, Background: ground}},
		"histograms":     {Seeds: vision.Seeds{Foreground: object, Background: ground}, Data: segment.Histograms{}},
		"only an object": {Seeds: vision.Seeds{Foreground: object}},
		"a box":          {Box: image.Rect(106, 206, 142, 242)},
	} {
		if got := iou(t, p, img, truth); got < 0.98 {
			t.Errorf("%s: the IoU is %v", name, got)
		}
	}
}

func TestADarkObjectOnATransparentGroundIsFound(t *testing.T) {
	_, truth := noisyDisc(24, 0)
	img := image.NewNRGBA(truth.Bounds())
	for p, inside := range truth.Pix {
		img.Pix[4*p+3] = uint8(255 * inside)
	}
	if got := iou(t, segment.Problem{}, img, truth); got < 0.99 {
		t.Errorf("the IoU is %v", got)
	}
	if inst := must(datasets.FromImage("disc", img, vision.Curvature{})); !strings.Contains(inst.String(), "transparent pixels as black") {
		t.Errorf("the builder that sees only black gives %v", inst)
	}
}

func TestTheDefaultBeatsThresholdingOnRealNuclei(t *testing.T) {
	img, truth := must(vision.ReadImage(testenv.Data(t, "photos/img2d.tif"))), must(vision.ReadImage(testenv.Data(t, "photos/mask2d.tif")))
	plain := iou(t, segment.Problem{Data: segment.Means{}, Priors: segment.Priors{}}, img, truth)
	if got := iou(t, segment.Problem{}, img, truth); plain < 0.7 || got < plain {
		t.Errorf("the IoU is %v, and by thresholding %v", got, plain)
	}
}

func TestABlankMaskComesWithAHint(t *testing.T) {
	disc, truth := noisyDisc(16, 0.1)
	heavy := segment.Priors{segment.Length{Weight: new(1e3)}}
	for _, c := range []struct {
		segment.Problem
		img  image.Image
		want string
	}{
		{segment.Problem{Data: segment.Means{Foreground: new(200.0), Background: new(50.0)}}, truth, "empty: no pixel is nearer to the mean of the object; the picture's intensities run from 0 to 1"},
		{segment.Problem{Priors: heavy}, disc, "empty: the data term gives the object"},
		{segment.Problem{Priors: heavy, Seeds: vision.Seeds{Foreground: []image.Point{{8, 8}}}}, disc, "full: the data term gives the background"},
		{segment.Problem{Priors: heavy, Box: image.Rect(2, 2, 14, 14)}, disc, "the priors outweigh it"},
		{segment.Problem{Data: segment.Probability{Map: image.NewGray(disc.Bounds())}}, disc, "check its scale"},
		{segment.Problem{}, image.NewNRGBA(disc.Bounds()), "transparent pixels count as white"},
		{segment.Problem{}, image.NewGray(image.Rect(0, 0, 1, 1)), "the picture is blank"},
	} {
		if s := must(c.Solve(t.Context(), c.img)); !strings.Contains(s.String(), c.want) {
			t.Errorf("got %v, want a hint with %q", s, c.want)
		}
	}
	if inst := must(datasets.FromImage("disc", truth, vision.Curvature{Foreground: new(200.0), Background: new(50.0)})); !strings.Contains(inst.String(), "run from 0 to 1") {
		t.Errorf("means of 0..255 give %v", inst)
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	disc, _ := noisyDisc(8, 0.5)
	for want, p := range map[string]segment.Problem{
		"Length of weight -1":       {Priors: segment.Priors{segment.Length{Weight: new(-1.0)}}},
		"Neighbors is 6":            {Priors: segment.Priors{segment.Contrast{Neighbors: 6}}},
		"prior 1 is nil":            {Priors: segment.Priors{segment.Length{}, nil}},
		"needs seeds of the object": {Data: segment.Geodesic{}, Box: image.Rect(2, 2, 5, 5)},
		"needs a Target":            {Priors: segment.Priors{segment.Volume{}}},
		"Reach is 99":               {Priors: segment.Priors{segment.TripleCurvature{Reach: 99}}},
		"Unit is NaN":               {Unit: math.NaN()},
		"Refits is -1":              {Refits: new(-1)},
		"must hold some":            {Box: image.Rect(20, 20, 30, 30)},
		"outside the box":           {Box: image.Rect(2, 2, 5, 5), Seeds: vision.Seeds{Foreground: []image.Point{{0, 0}}}},
		"both Foreground and":       {Data: segment.Means{Foreground: new(1.0)}},
		"for logits":                {Data: segment.Probability{Map: disc}},
		"Map is 3×2":                {Data: segment.Probability{Map: image.NewGray(image.Rect(0, 0, 3, 2))}},
		"Background has 1 values":   {Data: segment.Costs{Background: []float64{1}}},
		"variable 0 the cost +Inf":  {Data: segment.Costs{Foreground: slices.Repeat([]float64{math.Inf(1)}, 64)}},
		"Components is 33, outside": {Data: segment.Mixtures{Components: 33}},
	} {
		if _, err := p.Solve(t.Context(), disc); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestAnInterruptIsAnError(t *testing.T) {
	disc, _ := noisyDisc(16, 0.3)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if s, err := (segment.Problem{}).Solve(ctx, disc); !errors.Is(err, context.Canceled) || s == nil || s.Result.Stop != lsa.Cancelled {
		t.Errorf("got %v, %v", s, err)
	}
}

func allocatedBytes() float64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.TotalAlloc)
}

func TestMemoryIsInProportionToPairs(t *testing.T) {
	perPair := func(side int) float64 {
		ball, _ := noisyBall(side, side, 0.3)
		before := allocatedBytes()
		e, _ := must(segment.Problem{Priors: segment.Priors{segment.Contrast{}, segment.Curvature{}}}.Build(ball)).(*lsa.Energy)
		return (allocatedBytes() - before) / float64(e.NumPairs())
	}
	if small, large := perPair(16), perPair(35); large > 1.1*small {
		t.Errorf("a pair takes %.0f bytes at 16³, but %.0f at ten times the size", small, large)
	}
}
