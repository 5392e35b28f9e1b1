package segment

import (
	"fmt"
	"image"
	"math"
	"runtime/debug"

	"github.com/lsalab/lsalab/datasets/internal/cells"
	"github.com/lsalab/lsalab/internal/lattice"
)

// MemoryError is the refusal of a problem that would not fit in memory.
type MemoryError struct {
	// Need is the estimate and Limit the limit, in bytes.
	Need, Limit int64
	// Scale is the largest factor for [Problem.Scale], in hundredths, at which it fits, or 0 if there is none.
	Scale float64

	size, limitName string
}

func (e *MemoryError) Error() string {
	text := fmt.Sprintf("segment: %s needs about %s of memory, but %s is %s", e.size, formatBytes(e.Need), e.limitName, formatBytes(e.Limit))
	if e.Scale == 0 {
		return text + "; raise it, or crop the picture"
	}
	return fmt.Sprintf("%s; raise it, or solve a smaller copy with --scale %.2g or Problem.Scale", text, e.Scale)
}

func formatBytes(n int64) string {
	if n < 1e9 {
		return fmt.Sprintf("%.4g MB", math.Round(float64(n)/1e5)/10)
	}
	return fmt.Sprintf("%.3g GB", float64(n)/1e9)
}

// CheckMemory returns a [*MemoryError] if solving img is estimated to take more than
// MemoryLimit or GOMEMLIMIT. It looks at no pixel. [Problem.Solve] makes this check first.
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
	perPixel, whole := p.bytesPerPixel(img), float64(shape.Len())
	refusal := &MemoryError{Need: int64(baseBytes + perPixel*whole), Limit: debug.SetMemoryLimit(-1), size: "a picture of " + shape.String(), limitName: "GOMEMLIMIT"}
	if shape.IsVolume() {
		refusal.size = "a volume of " + shape.String()
	}
	if p.MemoryLimit > 0 && p.MemoryLimit <= refusal.Limit {
		refusal.Limit, refusal.limitName = p.MemoryLimit, "the limit"
	}
	if refusal.Need <= refusal.Limit {
		return nil
	}
	for percent := 99; percent > 0 && refusal.Scale == 0; percent-- {
		small := float64(cells.Scaled(shape, float64(percent)/100).Len())
		if baseBytes+max(perPixel*small+heldBytes*whole, scalingBytes*whole) <= float64(refusal.Limit) {
			refusal.Scale = float64(percent) / 100
		}
	}
	return refusal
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
