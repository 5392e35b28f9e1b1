package segment_test

import (
	"image"
	"runtime"
	"testing"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/datasets/segment"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/testkit/testenv"
)

// A stored run is found by its energy's bytes, so these are those of release 0.2.
func TestEnergiesKeepTheirBytes(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("math.Exp and math.Log round otherwise here")
	}
	coffee := must(vision.ReadImage(testenv.Data(t, "photos/coffee.png"))).(*image.RGBA).SubImage(image.Rect(100, 50, 330, 220))
	ball, _ := noisyBall(12, 9, 0.3)
	for _, c := range []struct {
		segment.Problem
		img  image.Image
		want string
	}{
		{segment.Problem{Seeds: vision.Seeds{Foreground: vision.Stroke(220, 100, 300, 150)}}, coffee, "431169dd04c1a635"},
		{segment.Problem{Box: image.Rect(150, 60, 320, 200), Data: segment.Histograms{}, Priors: segment.Priors{segment.Repulsion{}, segment.Curvature{}}}, coffee, "38da847565af01ba"},
		{segment.Problem{Data: segment.Means{}}, ball, "ae71ac371f41a0ac"},
	} {
		if got := must(datasets.Of(must(datasets.FromImage("x", c.img, c.Problem)))[0].Hash()); got[:16] != c.want {
			t.Errorf("%v now hashes to %s", c.want, got[:16])
		}
	}
}
