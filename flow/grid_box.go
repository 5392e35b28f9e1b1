package flow

import "iter"

// point is a place or an offset: x, y and z.
type point [3]int

// box is the nodes from lo up to, and without, hi.
type box struct{ lo, hi point }

func (b box) side(axis int) int { return max(b.hi[axis]-b.lo[axis], 0) }

func (b box) numNodes() int { return b.side(0) * b.side(1) * b.side(2) }

// spans reports whether two nodes of b lie an offset apart.
func (b box) spans(offset point) bool {
	for axis, d := range offset {
		if d <= -b.side(axis) || d >= b.side(axis) {
			return false
		}
	}
	return true
}

// leadingTo returns the nodes of b from which an offset leads into another box.
func (b box) leadingTo(other box, offset point) box {
	for axis, d := range offset {
		b.lo[axis], b.hi[axis] = max(b.lo[axis], other.lo[axis]-d), min(b.hi[axis], other.hi[axis]-d)
	}
	return b
}

// split cuts b in two across an axis.
func (b box) split(axis, at int) (low, high box) {
	low, high = b, b
	low.hi[axis], high.lo[axis] = at, at
	return low, high
}

// rows yields the first node of each row of a box, and the node after its last.
func (r *residualGrid) rows(b box) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for z := b.lo[2]; z < b.hi[2] && b.lo[0] < b.hi[0]; z++ {
			for y := b.lo[1]; y < b.hi[1]; y++ {
				if first := r.index(point{b.lo[0], y, z}); !yield(first, first+b.hi[0]-b.lo[0]) {
					return
				}
			}
		}
	}
}

// eachSeam visits the edges between two boxes: those from first..end−1 along the k-th offset.
func (r *residualGrid) eachSeam(a, b box, visit func(first, end, k int)) {
	for k, offset := range r.offsets {
		for _, tails := range [2]box{a.leadingTo(b, offset), b.leadingTo(a, offset)} {
			for first, end := range r.rows(tails) {
				visit(first, end, k)
			}
		}
	}
}
