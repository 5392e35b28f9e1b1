package lsa

import (
	"iter"
	"math"
	"sync"
	"sync/atomic"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa/internal/sparse"
	"github.com/lsalab/lsalab/lsa/internal/stencil"
)

// pairForms holds an energy's pairs as rows, as a stencil, or as both. It starts with
// one form, and makes the other when a method first asks for it.
type pairForms struct {
	rows    lazy[sparse.Rows]
	stencil lazy[stencil.Stencil]
}

// lazy is a value that is made once, on demand, and may be nil.
type lazy[T sparse.Rows | stencil.Stencil] struct {
	made atomic.Pointer[T]
	once sync.Once
}

func (l *lazy[T]) get(build func() *T) *T {
	l.once.Do(func() {
		if l.made.Load() == nil {
			l.made.Store(build())
		}
	})
	return l.made.Load()
}

// smallPicture is the most variables whose rows are laid out at once. They take little
// room, and in a comparison the first method to run would otherwise pay for them.
const smallPicture = 1 << 15

// setProducts gives e its pairs, which [sparse.Merge] has sorted, and returns Σ|w|.
func (e *Energy) setProducts(products []sparse.Product) (size float64) {
	for _, t := range products {
		size += math.Abs(t.W)
		if t.W > 0 {
			e.numSupermodular++
		}
	}
	e.pairs, e.numPairs = new(pairForms), len(products)
	e.pairs.rows.made.Store(new(sparse.NewRows(len(e.unary), products)))
	return size
}

// setStencil is setProducts for a stencil.
func (e *Energy) setStencil(s *stencil.Stencil) (size float64) {
	e.pairs = new(pairForms)
	e.numPairs, e.numSupermodular, size = s.Census()
	suits := s.Suits(e.numPairs)
	if suits {
		e.pairs.stencil.made.Store(s)
	}
	if !suits || len(e.unary) <= smallPicture {
		e.pairs.rows.made.Store(new(sparse.RowsOf(s, e.numPairs)))
	}
	return size
}

// rows returns the pairs as rows. On a large picture they take far more room than the stencil.
func (e *Energy) rows() *sparse.Rows {
	if e.pairs == nil {
		return new(sparse.Rows)
	}
	if rows := e.pairs.rows.made.Load(); rows != nil {
		return rows
	}
	return e.pairs.rows.get(func() *sparse.Rows { return new(sparse.RowsOf(e.stencil(), e.numPairs)) })
}

// layRows makes the rows, if there are none yet, within a run's limits.
func (e *Energy) layRows(run *Run) error {
	s := e.onlyStencil()
	if s == nil {
		return nil
	}
	rows, err := sparse.RowsUntil(s, e.numPairs, run.Err)
	if err == nil {
		e.pairs.rows.made.CompareAndSwap(nil, &rows)
	}
	return err
}

// stencil returns the pairs as a stencil, or nil if e has no grid or volume, or its pairs form none.
func (e *Energy) stencil() *stencil.Stencil {
	shape, ok := stencilShape(e.grid, e.volume)
	if !ok || e.pairs == nil {
		return nil
	}
	return e.pairs.stencil.get(func() *stencil.Stencil { return e.rows().Stencil(shape) })
}

// onlyStencil returns the stencil if there are no rows yet. A call that can do with either form uses it to make none.
func (e *Energy) onlyStencil() *stencil.Stencil {
	if e.pairs == nil || e.pairs.rows.made.Load() != nil {
		return nil
	}
	return e.pairs.stencil.made.Load()
}

func stencilShape(g Grid, v Volume) (stencil.Shape, bool) {
	if !v.IsZero() {
		return stencil.Shape{Width: v.Width, Height: v.Height, Depth: v.Depth}, true
	}
	return stencil.Shape{Width: g.Width, Height: g.Height, Depth: 1}, !g.IsZero()
}

// Neighbors yields q and w_pq for every pair that p is in, submodular pairs
// first. The compiler inlines it, so it is as fast as a loop over slices.
// On a large picture the first call lays out the pairs as rows, at 24 bytes a pair.
func (e *Energy) Neighbors(p int) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		neighbors, weights := e.rows().Row(p)
		weights = weights[:len(neighbors)]
		for i, q := range neighbors {
			if !yield(int(q), weights[i]) {
				return
			}
		}
	}
}

// Pairs yields every pair once, with P < Q, in order of P.
func (e *Energy) Pairs() iter.Seq[Pair] {
	return func(yield func(Pair) bool) {
		if s := e.onlyStencil(); s != nil {
			s.Pairs(func(p, q int, w float64) bool { return yield(Pair{P: p, Q: q, W: w}) })
			return
		}
		rows := e.rows()
		for p := range e.unary {
			neighbors, weights := rows.Row(p)
			for i, q := range neighbors {
				if p < int(q) && !yield(Pair{P: p, Q: int(q), W: weights[i]}) {
					return
				}
			}
		}
	}
}

// pairSlopes returns Σ_q w_pq x_q for each p.
func (e *Energy) pairSlopes(x Labels) []float64 {
	slopes := make([]float64, len(x))
	if s := e.onlyStencil(); s != nil {
		for line := range s.NumLines() {
			s.Slopes(line, x, slopes[line*s.Width:][:s.Width])
		}
		return slopes
	}
	rows := e.rows()
	for p := range slopes {
		neighbors, weights := rows.Row(p)
		slopes[p] = dot(neighbors, weights, x)
	}
	return slopes
}

// variablePart returns E(x) − c, with the same bits in either form.
func (e *Energy) variablePart(x Labels) float64 { return e.variablePartOn(1, x) }

// variablePartOn is variablePart, with the same bits on any number of threads.
func (e *Energy) variablePartOn(threads int, x Labels) float64 {
	s := e.onlyStencil()
	if len(x) > smallPicture && e.pairs != nil {
		s = e.pairs.stencil.made.Load() // It is the quicker form, even once another method has made the rows.
	}
	if s != nil {
		return s.Value(e.unary, x, threads)
	}
	var total numeric.Sum
	rows := e.rows()
	for p, label := range x {
		if label == 1 {
			neighbors, weights := rows.Row(p)
			total.Add(e.unary[p] + dot(neighbors, weights, x)/2)
		}
	}
	return total.Value()
}
