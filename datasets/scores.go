package datasets

import (
	"fmt"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/lsa"
)

// PixelError returns the share of variables whose label differs from the truth.
// Like every score, it leaves out the variables that are [Instance.Undecided].
func (inst *Instance) PixelError(x lsa.Labels) (float64, error) {
	if err := inst.checkComparable(x); err != nil {
		return 0, err
	}
	wrong, counted := 0, 0
	for p, label := range x {
		if !inst.isDecided(p) {
			continue
		}
		if counted++; label != inst.Truth[p] {
			wrong++
		}
	}
	return float64(wrong) / float64(counted), nil
}

// IoU returns the intersection over the union of the object in x and in the
// truth, or 1 if both are empty. The object is every label but 0.
func (inst *Instance) IoU(x lsa.Labels) (float64, error) {
	both, either, err := inst.overlap(x)
	if err != nil {
		return 0, err
	}
	return shareOrOne(both, either), nil
}

// Dice returns twice the intersection of the object in x and in the truth, over the sum
// of their sizes, or 1 if both are empty.
func (inst *Instance) Dice(x lsa.Labels) (float64, error) {
	both, either, err := inst.overlap(x)
	if err != nil {
		return 0, err
	}
	return shareOrOne(2*both, both+either), nil
}

// BoundaryF returns the boundary F-measure of the DAVIS benchmark (Perazzi et al., CVPR
// 2016): the harmonic mean of the shares of each boundary that lie near the other. It is
// 1 if neither has a boundary, and 0 if only one has.
//
// Undecided pixels are first made background in both masks. A pixel is on the boundary if
// it differs from the one to its right, below it or below that right one, and in a volume
// also from those four in the next slice. Near is within 0.8% of the diagonal, rounded up
// to whole pixels or voxels. The model must have a grid or a volume.
func (inst *Instance) BoundaryF(x lsa.Labels) (float64, error) {
	if err := inst.checkComparable(x); err != nil {
		return 0, err
	}
	shape, err := inst.shape()
	if err != nil {
		return 0, err
	} else if shape.Len() != len(x) {
		return 0, fmt.Errorf("datasets: %s has no grid or volume, so its mask has no boundary", inst.Name)
	}
	diagonal := math.Hypot(float64(shape.Width), float64(shape.Height))
	if shape.Depth > 1 {
		diagonal = math.Hypot(diagonal, float64(shape.Depth))
	}
	tolerance := int(math.Ceil(0.008 * diagonal))
	found, truth := inst.boundary(shape, x), inst.boundary(shape, inst.Truth)
	precision, recall := found.shareNear(truth, tolerance), truth.shareNear(found, tolerance)
	if precision+recall == 0 {
		return 0, nil
	}
	return 2 * precision * recall / (precision + recall), nil
}

func shareOrOne(part, whole int) float64 {
	if whole == 0 {
		return 1
	}
	return float64(part) / float64(whole)
}

func (inst *Instance) isDecided(p int) bool { return inst.Undecided == nil || !inst.Undecided[p] }

func (inst *Instance) overlap(x lsa.Labels) (both, either int, err error) {
	if err := inst.checkComparable(x); err != nil {
		return 0, 0, err
	}
	for p, label := range x {
		if inst.isDecided(p) && (label != 0 || inst.Truth[p] != 0) {
			if either++; label != 0 && inst.Truth[p] != 0 {
				both++
			}
		}
	}
	return both, either, nil
}

func (inst *Instance) checkComparable(x lsa.Labels) error {
	switch {
	case len(inst.Truth) == 0:
		return fmt.Errorf("datasets: %s has no ground truth", inst.Name)
	case len(x) != len(inst.Truth):
		return fmt.Errorf("datasets: %s: the labelling has %d labels, but the truth has %d", inst.Name, len(x), len(inst.Truth))
	case inst.Undecided != nil && len(inst.Undecided) != len(x):
		return fmt.Errorf("datasets: %s: Undecided has %d entries, but the truth has %d", inst.Name, len(inst.Undecided), len(x))
	case inst.Undecided != nil && !slices.Contains(inst.Undecided, false):
		return fmt.Errorf("datasets: %s: the truth leaves every pixel undecided", inst.Name)
	}
	return nil
}

// boundary is the boundary of a mask. before[p] counts its pixels before variable p, so
// that a stretch of a row is searched in one step.
type boundary struct {
	*lattice.Shape
	before []int32
}

func (inst *Instance) boundary(shape *lattice.Shape, x lsa.Labels) boundary {
	isObject := func(p int) bool { return x[p] != 0 && inst.isDecided(p) }
	b := boundary{shape, make([]int32, len(x)+1)}
	for p, at := range shape.Places {
		b.before[p+1] = b.before[p]
		for corner := 1; corner < 4*min(shape.Depth, 2); corner++ {
			other := at.Plus(lattice.Offset{X: corner & 1, Y: corner >> 1 & 1, Z: corner >> 2})
			if shape.Contains(other) && isObject(shape.Index(other)) != isObject(p) {
				b.before[p+1]++
				break
			}
		}
	}
	return b
}

// shareNear returns the share of b that is within the tolerance of other, or 1 if b is empty.
func (b boundary) shareNear(other boundary, tolerance int) float64 {
	near := 0
	for p, at := range b.Places {
		if b.before[p+1] > b.before[p] && other.isNear(at, tolerance) {
			near++
		}
	}
	return shareOrOne(near, int(b.before[b.Len()]))
}

func (b boundary) isNear(at lattice.Offset, tolerance int) bool {
	for z := max(at.Z-tolerance, 0); z <= min(at.Z+tolerance, b.Depth-1); z++ {
		for y := max(at.Y-tolerance, 0); y <= min(at.Y+tolerance, b.Height-1); y++ {
			left := tolerance*tolerance - (y-at.Y)*(y-at.Y) - (z-at.Z)*(z-at.Z)
			if left < 0 {
				continue
			}
			reach, row := int(math.Sqrt(float64(left))), b.before[b.Index(lattice.Offset{Y: y, Z: z}):]
			if row[min(at.X+reach+1, b.Width)] > row[max(at.X-reach, 0)] {
				return true
			}
		}
	}
	return false
}
