package flow

import (
	"math"
	"math/bits"
)

// maxDirections is the number of bits in a mask. Direction 2k leads along the k-th
// offset, and 2k + 1 against it.
const maxDirections = 32

// residualGrid is the residual graph of a grid. No arc is stored: its head and the place of
// its residual follow from its tail and direction (Jamriška, Sýkora and Hornung, CVPR 2012).
// What a search reads most has planes of its own, at a byte a node.
type residualGrid struct {
	shape   point
	offsets []point
	degree  int
	step    [maxDirections]int // from a node to its neighbour
	slot    [maxDirections]int // from degree·p to the residual of an arc out of p

	// residuals has the two directions of an edge side by side, so a push touches one cache line.
	residuals []float64
	cells     []cell
	balances  []balance
	parents   []uint8 // the direction of each node's parent
	states    []uint8 // its tree and its marks
	padded    []uint8 // the states, with room at both ends for a step from any node
	around    []int   // the steps within padded, from the last direction to the first
}

// cell holds the directions in which a node's arcs have capacity left. None leads out of
// the grid, or out of the box that is being cut, so a search needs no test of borders.
type cell struct {
	open  [2]uint32 // of the arcs out, and of the arcs in
	depth int32     // the distance to the root, exact at the time stamp
	stamp int32     // when depth was last known to be right
}

const outward, inward = 0, 1

// Values of parents that are not directions.
const (
	isRoot   = maxDirections
	isOrphan = maxDirections + 1
)

// A node's state has its tree in the low bits, then the marks that a Graph has too,
// and in the high bits its tree in the last cut.
const (
	inTree        = 3
	hasCapacities = inChanged << 1 // on the first node of a tile that has read them
	lastTreeShift = 6
)

// balance is what a node's terminals and edges leave it with.
type balance struct {
	net     float64 // the capacity from the source, less that to the sink
	outflow float64 // into its edges
}

func (b balance) excess() float64 { return b.net - b.outflow }

// share is the node's part of the flow's value, but for what goes straight through it.
func (b balance) share() float64 {
	// A branch would wait for the memory, and be a coin toss.
	size, negative := math.Float64bits(math.Abs(b.net)), uint64(int64(math.Float64bits(b.net))>>63)
	return min(math.Float64frombits(size&^negative), math.Float64frombits(size&negative)+b.outflow)
}

func (b *balance) send(amount float64) {
	if amount == b.excess() {
		b.outflow = b.net // which the sum could miss by rounding
	} else {
		b.outflow += amount
	}
}

func newResidualGrid(shape point, offsets []point) residualGrid {
	r := residualGrid{shape: shape, offsets: offsets, degree: 2 * len(offsets)}
	n, reach := shape[0]*shape[1]*shape[2], 0
	for k, offset := range offsets {
		step := r.index(offset)
		r.step[2*k], r.step[2*k+1] = step, -step
		r.slot[2*k], r.slot[2*k+1] = 2*k, 2*k+1-step*r.degree
		reach = max(reach, step, -step)
	}
	for d := r.degree - 1; d >= 0; d-- {
		r.around = append(r.around, reach+r.step[d])
	}
	pages := &pager{lazy: true} // The threads that cut will bring them in.
	r.residuals, r.cells = resized(r.residuals, n*r.degree, pages), resized(r.cells, n, pages)
	r.balances, r.parents = resized(r.balances, n, pages), resized(r.parents, n, pages)
	r.padded = resized(r.padded, n+2*reach, pages)
	r.states = r.padded[reach:][:n]
	return r
}

func (r *residualGrid) index(at point) int { return at[0] + r.shape[0]*(at[1]+r.shape[1]*at[2]) }

// lowest returns the first direction of a mask that has any.
func lowest(mask uint32) uint8 { return uint8(bits.TrailingZeros32(mask)) }

func (r *residualGrid) neighbor(p int, d uint8) int { return p + r.step[d%maxDirections] }

// arc returns the place of a residual. That of the opposite arc differs in the lowest bit.
func (r *residualGrid) arc(p int, d uint8) int { return p*r.degree + r.slot[d%maxDirections] }

func (r *residualGrid) treeOf(p int) tree { return tree(r.states[p] & inTree) }

// neighborsIn returns the directions in which a node of a tree lies. It takes no branch, and so
// also looks where no arc leads, perhaps into another thread's box. The caller masks those out.
//
//go:norace
func (r *residualGrid) neighborsIn(t tree, p int) uint32 {
	states, mask := r.padded[p:], uint64(0)
	for _, step := range r.around {
		mask = 2*mask + uint64(states[step]&uint8(t))
	}
	return uint32(mask >> t.side())
}

// push sends flow along an arc, and reports whether that has saturated it.
func (r *residualGrid) push(p int, d uint8, amount float64) bool {
	i := r.arc(p, d)
	left, back := r.residuals[i]-amount, r.residuals[i^1]
	r.residuals[i], r.residuals[i^1] = left, back+amount
	if back == 0 {
		r.toggle(r.neighbor(p, d), d^1)
	}
	if left == 0 {
		r.toggle(p, d)
	}
	return left == 0
}

// toggle notes that an arc has opened, or has been saturated.
func (r *residualGrid) toggle(p int, d uint8) {
	r.cells[p].open[outward] ^= 1 << (d % maxDirections)
	r.cells[r.neighbor(p, d)].open[inward] ^= 1 << ((d ^ 1) % maxDirections)
}

// link puts into the masks the edges that lead from the nodes first..end−1 along the k-th offset.
func (r *residualGrid) link(first, end, k int) {
	tails, heads := r.cells[first:end], r.cells[first+r.step[2*k]:][:end-first]
	residuals, degree, bit := r.residuals[first*r.degree+2*k:], r.degree, uint32(1)<<(2*k)
	for i := range tails {
		var there, back uint32
		if residuals[i*degree] > 0 {
			there = bit
		}
		if residuals[i*degree+1] > 0 {
			back = bit
		}
		tails[i].open[outward] |= there
		tails[i].open[inward] |= back
		heads[i].open[outward] |= back << 1
		heads[i].open[inward] |= there << 1
	}
}
