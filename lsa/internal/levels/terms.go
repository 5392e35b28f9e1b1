// Package levels makes an energy coarser by tying variables together, and joins two
// labellings part by part. It reads the pairs as rows or as a stencil.
package levels

import (
	"math/bits"
	"slices"

	"github.com/lsalab/lsalab/lsa/internal/parallel"
	"github.com/lsalab/lsalab/lsa/internal/sparse"
	"github.com/lsalab/lsalab/lsa/internal/stencil"
)

// Terms is an energy without its constant. One of Rows and Stencil has the pairs.
type Terms struct {
	Unary   []float64
	Rows    *sparse.Rows
	Stencil *stencil.Stencil
	// Threads is how many may share a pass over the variables. No result depends on it.
	Threads int
}

// share is about the number of variables that a thread takes at a time.
const share = 1 << 15

// collect cuts 0..count−1 into ranges of that length, and joins in order the variables that find lists for each.
func (t Terms) collect(count, length int, find func(from, to int) []int32) []int32 {
	if count <= length {
		return find(0, count)
	}
	found := make([][]int32, (count+length-1)/length)
	parallel.Each(t.Threads, len(found), func(_, i int) { found[i] = find(i*length, min((i+1)*length, count)) })
	return slices.Concat(found...)
}

// reader gives the pairs of one variable after another.
type reader struct {
	Terms
	neighbors []int32
	weights   []float64
	// near remembers the reaches of some lines, each in the place of its number's last bits.
	near []lineReaches
}

type lineReaches struct {
	line    int
	reaches []stencil.Reach
}

const anySign = stencil.Submodular | stencil.Supermodular

func (t Terms) reader() *reader {
	r := &reader{Terms: t}
	if t.Rows == nil {
		r.neighbors, r.weights = make([]int32, 2*len(t.Stencil.Arms)), make([]float64, 2*len(t.Stencil.Arms))
		r.near = slices.Repeat([]lineReaches{{line: -1}}, 1<<bits.Len(uint(8*min(t.Stencil.Depth-1, 1)*t.Stencil.Height+15)))
	}
	return r
}

// row returns the neighbours of p and the weights of those pairs, until the next call.
func (r *reader) row(p int32) ([]int32, []float64) {
	if r.Rows != nil {
		return r.Rows.Row(int(p))
	}
	line, x := int(uint32(p)/uint32(r.Stencil.Width)), int(uint32(p)%uint32(r.Stencil.Width))
	near := &r.near[line&(len(r.near)-1)]
	if near.line != line {
		near.line, near.reaches = line, r.Stencil.Reaches(line, anySign, near.reaches[:0])
	}
	neighbors, weights, count := r.neighbors, r.weights[:len(r.neighbors)], 0
	for i, reaches := 0, near.reaches; i < len(reaches); i++ {
		if w := reaches[i].At(x); w != 0 {
			neighbors[count], weights[count] = p+int32(reaches[i].Step), w
			count++
		}
	}
	return neighbors[:count], weights[:count]
}

// signs holds s_p − x_p when p flips, by x_p.
var signs = [2]float64{1, -1}
