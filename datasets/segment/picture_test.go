package segment_test

import (
	"context"
	"errors"
	"image"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/datasets/segment"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/lsa"
)

func TestMissingValuesLeaveTheMaskAlone(t *testing.T) {
	truth := must(vision.ReadImage("../vision/testdata/forms/shown/bits.npy"))
	for _, path := range must(filepath.Glob("../vision/testdata/forms/gaps/*")) {
		for _, p := range []segment.Problem{{}, {Data: segment.Means{}, Priors: segment.Priors{segment.Contrast{}}}} {
			if got := iou(t, p, must(vision.ReadImage(path)), truth); got != 1 {
				t.Errorf("%s: the IoU is %v", path, got)
			}
		}
	}
	// With no value on the border, the outermost values stand for it.
	disc, inside := noisyDisc(32, 0.1)
	for p := range disc.Pix {
		if math.Hypot(float64(p%32-16), float64(p/32-16)) > 12 {
			disc.Pix[p] = math.NaN()
		}
	}
	for _, p := range []segment.Problem{{}, {Seeds: vision.Seeds{Foreground: vision.Stroke(14, 16, 18, 16)}}} {
		if got := iou(t, p, disc, inside); got < 0.99 || !math.IsNaN(disc.Pix[0]) {
			t.Errorf("in a round field of view the IoU is %v, and the picture now starts with %v", got, disc.Pix[0])
		}
	}
}

func TestHotPixelsAreNotTheObject(t *testing.T) {
	for name, spoil := range map[string]map[int]float64{
		"one":          {100: 300},
		"dead":         {100: -1e30, 900: -1e30},
		"a cluster":    {100: 90, 101: 80, 148: 70, 149: 90},
		"both, inside": {100: -50, 24*48 + 24: 1e6, 20*48 + 20: 40},
	} {
		disc, truth := noisyDisc(48, 0.1)
		for p, v := range spoil {
			disc.Pix[p] = v
		}
		if got := iou(t, segment.Problem{}, disc, truth); got < 0.99 {
			t.Errorf("%s: the IoU is %v", name, got)
		}
	}
	bead, _ := noisyDisc(48, 0.1)
	for p := range 9 {
		bead.Pix[100+p%3+p/3*48] += 300
	}
	if s := must(segment.Problem{}.Solve(t.Context(), bead)); !strings.Contains(s.String(), "0.4% of") || s.Result.Notes != nil {
		t.Errorf("a bright bead of nine pixels gives %v", s)
	}
	for p := range 9 {
		bead.Pix[100+p%3+p/3*48] = -9999
	}
	if s := must(segment.Problem{}.Solve(t.Context(), bead)); !strings.Contains(s.String(), "9 pixels have the value -9999") {
		t.Errorf("an untagged mark for no value gives %v", s)
	}
}

func TestAProblemFollowsItsPictureToASmallerCopy(t *testing.T) {
	disc, truth := noisyDisc(96, 0.4)
	ball, solid := noisyBall(30, 30, 0.4)
	thin := vision.Seeds{Foreground: []image.Point{{47, 47}, {49, 49}}, Background: []image.Point{{1, 1}, {95, 2}, {95, 95}}}
	for i, c := range []struct {
		segment.Problem
		img, truth image.Image
	}{
		{segment.Problem{Seeds: thin, Box: image.Rect(9, 9, 90, 90)}, disc, truth},
		{segment.Problem{Data: segment.Probability{Map: truth}}, disc, truth},
		{segment.Problem{Data: segment.Costs{Background: disc.Pix, Foreground: slices.Repeat([]float64{0.5}, 96*96)}, Priors: segment.Priors{segment.Volume{Target: 2600}}}, disc, truth},
		{segment.Problem{}, ball, solid},
	} {
		p, small, err := c.Scale(c.img, 0.5)
		if err != nil || len(p.Seeds.Foreground) != len(c.Seeds.Foreground) || len(p.Seeds.Background) != len(c.Seeds.Background) {
			t.Fatalf("problem %d has the seeds %v (%v)", i, p.Seeds, err)
		}
		s := must(must(p.Solve(t.Context(), small)).Enlarge(c.img))
		if err := s.Instance.SetTruth(c.truth); err != nil || must(s.Instance.IoU(s.Result.Labels)) < 0.8 || !math.IsNaN(s.Result.Energy) || s.Result.Optimal {
			t.Errorf("problem %d gives %v (%v)", i, s, err)
		}
	}
}

func TestALargePictureIsRefittedOnASample(t *testing.T) {
	disc, truth := noisyDisc(1025, 0.25)
	// These strokes are thinner than the sample's grid.
	var seeds vision.Seeds
	for x := 400; x < 600; x++ {
		seeds.Foreground, seeds.Background = append(seeds.Foreground, image.Pt(x, 510)), append(seeds.Background, image.Pt(x, 0))
	}
	p := segment.Problem{Seeds: seeds, Priors: segment.Priors{segment.Length{Weight: new(0.5), Neighbors: 4}}, Data: segment.Histograms{Bins: 16}}
	s := must(p.Solve(t.Context(), disc))
	if err := s.Instance.SetTruth(truth); err != nil || must(s.Instance.IoU(s.Result.Labels)) < 0.99 || !s.Result.Optimal || s.Refits == 0 || s.Weights[0] != 0.5 {
		t.Errorf("got %v (%v)", s, err)
	}

	ctx, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()
	rough, err := p.Solve(ctx, disc)
	if !errors.Is(err, context.DeadlineExceeded) || rough.Result.Stop != lsa.TimeLimit || !math.IsNaN(rough.Result.Energy) {
		t.Fatalf("with no time, got %v (%v)", rough, err)
	}
	if got := must(s.Instance.IoU(rough.Result.Labels)); got < 0.9 || math.IsInf(must(s.Instance.Model.Eval(rough.Result.Labels)), 1) {
		t.Errorf("the rough mask has an IoU of %v, or breaks a seed", got)
	}
}
