package segment

import (
	"cmp"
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
// The estimate covers the picture, the energy and the default method. It cannot know what
// a [PriorFunc] adds, and takes any other Method to need as much as [lsa.TrustRegion].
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

// Peak memory in bytes, as BenchmarkMemory measures it.
const (
	baseBytes    = 30e6
	heldBytes    = 12 // for each pixel of a picture of which a smaller copy is solved
	scalingBytes = 32 // while that copy is made
	seedBytes    = 120
)

// appetite is what a way of solving takes for each pixel, and for each of its pairs.
type appetite struct{ pixel, pair float64 }

var (
	byCut        = appetite{100, 32}
	byMultiscale = appetite{120, 30}
	byRows       = appetite{300, 130}
)

func (p Problem) bytesPerPixel(img image.Image) float64 {
	shape, way, pairs := lattice.Of(img), byCut, 0
	for _, prior := range p.Priors {
		count, needs := demandOf(prior, shape)
		if pairs = max(pairs, count); needs.pixel > way.pixel {
			way = needs
		}
	}
	if p.Method != nil && way.pixel < byRows.pixel {
		way = byRows
	}
	seeded := float64(len(p.Seeds.Foreground)+len(p.Seeds.Background)) / float64(shape.Len())
	if p.Box != (image.Rectangle{}) {
		inside := p.Box.Intersect(image.Rect(0, 0, shape.Width, shape.Height).Add(img.Bounds().Min))
		seeded += 1 - float64(inside.Dx()*inside.Dy())/float64(shape.Width*shape.Height)
	}
	return way.pixel + way.pair*float64(pairs) + seedBytes*min(seeded, 1)
}

// demandOf returns a prior's pairs for each pixel, and the way of solving that it calls for.
func demandOf(prior Prior, shape *lattice.Shape) (pairs int, way appetite) {
	within := func(neighbors, inImage, inVolume int) int {
		offsets, _ := shape.Neighbors(neighbors, inImage, inVolume) // The prior's term reports a bad count.
		return len(offsets)
	}
	switch prior := prior.(type) {
	case Length:
		return within(prior.Neighbors, 8, 26), byCut
	case Contrast:
		return within(prior.Neighbors, 8, 26), byCut
	case Curvature:
		return within(0, 8, 18), byMultiscale
	case Repulsion:
		return within(prior.Neighbors, 16, 26), byMultiscale
	case TripleCurvature:
		return prior.pairsPerPixel(), byRows
	case Convexity:
		return 4 * min(cmp.Or(prior.Reach, 2), 16), byRows
	case Volume:
		return 0, byRows
	}
	return 0, byCut
}
