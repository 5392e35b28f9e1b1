package probe

import (
	"context"
	"crypto/sha256"
	"fmt"
	"image"
	"image/color"
	"math/rand/v2"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/datasets/segment"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/lsa"
)

// energyOutcome hashes the energy that a problem builds on a noisy disc, with strokes and without.
func energyOutcome(ctx context.Context, problem segment.Problem) string {
	const side = 20
	rng, img := dice{rand.NewPCG(5, 6)}, image.NewRGBA(image.Rect(0, 0, side, side))
	scattered := make(lsa.Labels, side*side)
	for p := range scattered {
		x, y, red := p%side, p/side, 40
		if dx, dy := 2*x-side, 2*y-side; 2*(dx*dx+dy*dy) < side*side {
			red = 110
		}
		img.SetRGBA(x, y, color.RGBA{uint8(red + rng.below(100)), uint8(rng.below(100)), uint8(8 * x), 255})
		scattered[p] = int32(rng.below(2))
	}
	strokes := vision.Seeds{}
	for i := range 5 {
		strokes.Foreground, strokes.Background = append(strokes.Foreground, image.Pt(8+i, 10)), append(strokes.Background, image.Pt(i, 0))
		scattered[10*side+8+i], scattered[i] = 1, 0
	}
	sum := sha256.New()
	for _, seeds := range []vision.Seeds{{}, strokes} {
		if inst, err := problem.Refit(ctx, &datasets.Instance{Image: img, Seeds: seeds}); err == nil {
			energy, _ := inst.Model.Eval(scattered) // The labels fit.
			fmt.Fprintf(sum, "%.7g\n", energy)
		}
	}
	return fmt.Sprintf("%.4x", sum.Sum(nil))
}
