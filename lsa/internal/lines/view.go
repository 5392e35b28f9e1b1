package lines

import (
	"iter"
	"slices"

	"github.com/lsalab/lsalab/lsa/internal/simd"
	"github.com/lsalab/lsalab/lsa/internal/stencil"
)

const (
	xAxis = iota
	yAxis
	zAxis
)

// axes says which way the lines run, which way they lie side by side, and which way their layers are stacked.
type axes struct{ along, across, through int }

// view is the energy and the labels, laid out for the lines along one axis.
//
// A layer is cut across into eight strips, one for each lane. So line i stands for the
// lines i, strip + i, 2·strip + i and so on, which share no pair and move at once. The
// lines just outside 0..strip−1 are copies of those at the other edge, one lane over.
type view struct {
	axes
	size, reach [3]int // of the grid and of the stencil, by axis
	strip       int
	cells       int // in a line, with those past the grid's end

	labels []uint8 // of each line, with a margin of the reach at both ends
	unary  [][]simd.Vector
	arms   []arm
	zeros  []simd.Vector

	// pins hold some cells in each pass over a line, if a pair along it skips a cell.
	pins []pin
	ones []uint8

	// phases follow one another. The blocks of one phase share no pair.
	phases [][]block
}

// arm has the weights of the pairs at one offset, by the line and cell of their first variable.
type arm struct {
	cells, lines, layers int // the offset
	weights              [][]simd.Vector
}

// pin adds a huge cost to label 1 at the held cells, and takes twice that off where it is their label.
type pin struct{ cost, refund []simd.Vector }

// block is the lines from..to−1 of the layers bottom..top−1.
type block struct{ from, to, bottom, top int }

func newView(s *stencil.Stencil, direction axes) *view {
	v := &view{axes: direction, size: [3]int{s.Width, s.Height, s.Depth}}
	span := 0 // of the pairs within a line
	for _, a := range s.Arms {
		offset := [3]int{a.X, a.Y, a.Z}
		for axis, d := range offset {
			v.reach[axis] = max(v.reach[axis], d, -d)
		}
		v.arms = append(v.arms, arm{cells: offset[v.along], lines: offset[v.across], layers: offset[v.through]})
		if offset[v.across] == 0 && offset[v.through] == 0 {
			span = max(span, offset[v.along])
		}
	}
	stripOf := func(axis int) int { return max((v.size[axis]+simd.Lanes-1)/simd.Lanes, v.reach[axis]+1) }
	if v.strip, v.cells = stripOf(v.across), simd.Lanes*stripOf(v.along); v.along == zAxis {
		v.cells = (s.Depth + 3) &^ 3
	}
	v.labels, v.zeros = make([]uint8, v.numLines()*v.stride()), make([]simd.Vector, v.stride())
	if span > 1 {
		v.pinFor(span)
	}
	v.plan()
	return v
}

func (v *view) numLines() int { return v.size[v.through] * (v.strip + 2*v.reach[v.across]) }

func (v *view) stride() int { return v.cells + 2*v.reach[v.along] }

func (v *view) index(i, layer int) int {
	return layer*(v.strip+2*v.reach[v.across]) + v.reach[v.across] + i
}

// line returns the labels of a line, from the given cell on.
func (v *view) line(i, layer, cell int) []uint8 {
	return v.labels[v.index(i, layer)*v.stride()+v.reach[v.along]+cell:][:v.cells]
}

// pinFor makes passes that each free two cells and hold the next span or more, so that
// no long pair joins two free cells.
func (v *view) pinFor(span int) {
	passes := (span+1)/2 + 1
	v.ones = slices.Repeat([]uint8{0xff}, v.cells)
	for pass := range 2 * passes {
		p := pin{make([]simd.Vector, v.cells), make([]simd.Vector, v.cells)}
		for cell := range v.cells {
			if (cell+pass)%(2*passes) < 2 {
				continue
			}
			for lane := range simd.Lanes {
				p.cost[cell][lane], p.refund[cell][lane] = pinCost, -2*pinCost
			}
		}
		v.pins = append(v.pins, p)
	}
}

// passes returns how many it takes to free each cell of a line once.
func (v *view) passes() int { return max(1, len(v.pins)/2) }

// move gives the free cells of a line their best labels, and reports whether any changed.
// The even pins together free every cell, and so do the odd ones.
func (v *view) move(c *simd.Chains, i, layer, pin int) bool {
	margin, labels := v.reach[v.along], v.line(i, layer, 0)
	c.Unary, c.Links, c.Terms = v.unary[v.index(i, layer)][margin:], v.zeros, c.Terms[:0]
	for _, a := range v.arms {
		if a.cells == 1 && a.lines == 0 && a.layers == 0 {
			c.Links = a.weights[v.index(i, layer)][margin:]
			continue
		}
		if to := layer + a.layers; 0 <= to && to < v.size[v.through] {
			c.Terms = append(c.Terms, simd.Term{Weights: a.weights[v.index(i, layer)][margin:], Labels: v.line(i+a.lines, to, a.cells)})
		}
		if from := layer - a.layers; 0 <= from && from < v.size[v.through] {
			c.Terms = append(c.Terms, simd.Term{Weights: a.weights[v.index(i-a.lines, from)][margin-a.cells:], Labels: v.line(i-a.lines, from, -a.cells)})
		}
	}
	if v.pins != nil {
		c.Terms = append(c.Terms, simd.Term{Weights: v.pins[pin].cost, Labels: v.ones}, simd.Term{Weights: v.pins[pin].refund, Labels: labels})
	}
	changed := c.Minimize(labels)
	if changed {
		v.mirror(i, layer)
	}
	return changed
}

// blockSide is the fewest lines, and layers, in a block.
const blockSide = 8

// plan colours the blocks like a chequerboard of four colours. A strip's last line
// neighbours its first, so it gets an even number of blocks, or one.
func (v *view) plan() {
	columns := max(1, v.strip/max(blockSide, v.reach[v.across])&^1)
	if columns > 16 {
		columns &^= 3 // Two threads then share a phase evenly.
	}
	layers := v.size[v.through]
	rows := max(1, layers/max(blockSide, v.reach[v.through]))
	v.phases = make([][]block, 4)
	for row := range rows {
		for column := range columns {
			b := block{column * v.strip / columns, (column + 1) * v.strip / columns, row * layers / rows, (row + 1) * layers / rows}
			v.phases[column%2+row%2*2] = append(v.phases[column%2+row%2*2], b)
		}
	}
}

// lines yields each line and its layer.
func (b block) lines(backwards bool) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for layer := b.bottom; layer < b.top; layer++ {
			for i := b.from; i < b.to; i++ {
				if backwards && !yield(b.from+b.to-1-i, b.bottom+b.top-1-layer) || !backwards && !yield(i, layer) {
					return
				}
			}
		}
	}
}
