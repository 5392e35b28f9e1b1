package segment

import (
	"fmt"
	"image"
	"math"
	"runtime/debug"

	"github.com/lsalab/lsalab/datasets/internal/cells"
	"github.com/lsalab/lsalab/internal/lattice"
)

func formatBytes(n float64) string {
	if n < 1e9 {
		return fmt.Sprintf("%.4g MB", math.Round(n/1e5)/10)
	}
	return fmt.Sprintf("%.3g GB", n/1e9)
}

// CheckMemory fails if solving img is estimated to take more than MemoryLimit or GOMEMLIMIT.
// The error says what it needs, and at which scale it fits. It looks at no pixel, so it can
// screen pictures before a long run; [Problem.Solve] also makes this check first.
//
// The estimate covers the picture, the energy and the default method. It leaves out garbage,
// which only GOMEMLIMIT keeps down, and what a [PriorFunc] adds. It takes any Method that
// is given to need the pairs as rows.
func (p Problem) CheckMemory(img image.Image) error {
	shape, err := shapeOf(img)
	if err != nil {
		return err
	}
	if p, err = p.withDefaults(); err != nil {
		return err
	}
	limit, limitName := float64(debug.SetMemoryLimit(-1)), "GOMEMLIMIT"
	if given := float64(p.MemoryLimit); given > 0 && given <= limit {
		limit, limitName = given, "the limit"
	}
	perPixel, whole := p.bytesPerPixel(img), float64(shape.Len())
	need := baseBytes + perPixel*whole
	if need <= limit {
		return nil
	}
	advice := "crop the picture"
	for percent := 99.0; percent > 0; percent-- {
		small := float64(cells.Scaled(shape, percent/100).Len())
		if baseBytes+max(perPixel*small+heldBytes*whole, scalingBytes*whole) <= limit {
			advice = fmt.Sprintf("solve a smaller copy with --scale %.2g or Problem.Scale", percent/100)
			break
		}
	}
	return fmt.Errorf("segment: a picture of %v needs about %s of memory, but %s is %s; raise that, or %s", shape, formatBytes(need), limitName, formatBytes(limit), advice)
}

// Peak memory is in bytes, as measured with a collector that leaves little garbage.
const (
	baseBytes    = 30e6
	heldBytes    = 12 // for each pixel of a picture of which a smaller copy is solved
	scalingBytes = 24 // while that copy is made
	seedBytes    = 50
)

// solver is a way to solve the last energy. The later ones take more memory.
type solver int

const (
	byCut solver = iota
	byMultiscale
	byRows
)

// demand is what priors ask for.
type demand struct {
	solver
	// pairs counts those of a pixel, and weights those of them that differ from pixel to pixel.
	pairs, weights float64
}

func (p Problem) bytesPerPixel(img image.Image) float64 {
	shape := lattice.Of(img)
	var all demand
	if p.Method != nil {
		all.solver = byRows
	}
	for _, prior := range p.Priors {
		d := demandOf(prior, shape)
		all = demand{max(all.solver, d.solver), max(all.pairs, d.pairs), max(all.weights, d.weights)}
	}
	seeded := float64(len(p.Seeds.Foreground)+len(p.Seeds.Background)) / float64(shape.Len())
	if p.Box != (image.Rectangle{}) {
		inside := p.Box.Intersect(image.Rect(0, 0, shape.Width, shape.Height).Add(img.Bounds().Min))
		seeded += 1 - float64(inside.Dx()*inside.Dy())/float64(shape.Width*shape.Height)
	}
	building, solving := 85+8*all.pairs, 300+90*all.pairs
	switch all.solver {
	case byCut:
		solving = 110 + 16*all.pairs + 8*all.weights
	case byMultiscale:
		solving = 125 + 15*all.weights*float64(min(shape.Depth, 2))
		if shape.Depth > 1 {
			solving = max(solving, 265) // Even under curvature, a volume needs the coarse levels.
		}
		if seeded > 0 {
			solving += 40 + 16*all.pairs // for the copy of the energy that has no seeds
		}
	case byRows:
	}
	return max(building, solving) + seedBytes*min(seeded, 1)
}

func demandOf(prior Prior, shape *lattice.Shape) demand {
	within := func(neighbors, inImage, inVolume int) float64 {
		offsets, _ := shape.Neighbors(neighbors, inImage, inVolume) // The prior's term reports a bad count.
		return float64(len(offsets))
	}
	switch prior := prior.(type) {
	case Length:
		return demand{byCut, within(prior.Neighbors, 8, 26), 0}
	case Contrast:
		return demand{byCut, within(prior.Neighbors, 8, 26), within(prior.Neighbors, 8, 26)}
	case Curvature:
		return demand{byMultiscale, within(0, 8, 18), 0}
	case Repulsion:
		return demand{byMultiscale, within(prior.Neighbors, 16, 26), within(prior.Neighbors, 16, 26)}
	case TripleCurvature:
		return demand{byMultiscale, float64(prior.pairsPerPixel()), 0}
	case Convexity, Volume:
		return demand{byRows, within(0, 8, 6), 0}
	}
	return demand{}
}
