// Package blocks bounds the energy of a picture whose pairs all lie within 2×2 blocks.
//
// Each block has a table, and the tables add up to the energy. Blocks side by side share two pixels,
// and can pass any function of those to each other without changing that sum. They do so in the order of
// TRW-S (Kolmogorov, PAMI 2006), which raises the sum of the tables' minima.
//
// The tables are stored by anti-diagonal, since the blocks on one can be worked on together.
package blocks

import (
	"iter"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/exact/internal/certify"
)

// A table's coefficients, in the order of [certify.Table].
const (
	a = iota
	b
	c
	d
	ab
	ac
	bd
	cd
	ad
	bc
	coefficients
)

// Search holds the tables.
type Search struct {
	energy        *lsa.Energy
	columns, rows int // of blocks
	diagonals     []diagonal
}

// diagonal has the blocks whose column and row add up to its number, from the row top down.
type diagonal struct {
	top, length int
	planes      []float64 // one for each coefficient
}

func (g *diagonal) at(coefficient, row int) *float64 {
	return &g.planes[coefficient*g.length+row-g.top]
}

func (g *diagonal) read(row int, t *certify.Table) {
	v, n := g.planes[row-g.top:], g.length
	t.A, t.B, t.C, t.D = v[a*n], v[b*n], v[c*n], v[d*n]
	t.AB, t.AC, t.BD, t.CD, t.AD, t.BC = v[ab*n], v[ac*n], v[bd*n], v[cd*n], v[ad*n], v[bc*n]
}

// Fits reports whether e is a picture whose pairs all lie within blocks.
func Fits(e *lsa.Energy) bool {
	width := e.Grid().Width
	if width < 3 || e.Grid().Height < 2 || width*e.Grid().Height != e.NumVariables() {
		return false
	}
	for pair := range e.Pairs() {
		x, step := pair.P%width, pair.Q-pair.P
		if step != width && !((step == 1 || step == width+1) && x < width-1) && !(step == width-1 && x > 0) {
			return false
		}
	}
	return true
}

// New shares out each term of an energy that [Fits] evenly among the blocks that hold it.
func New(e *lsa.Energy) *Search {
	width := e.Grid().Width
	s := &Search{energy: e, columns: width - 1, rows: e.Grid().Height - 1}
	room := make([]float64, coefficients*s.columns*s.rows)
	for k := range s.columns + s.rows - 1 {
		top := max(0, k-s.columns+1)
		length := min(k+1, s.rows) - top
		s.diagonals = append(s.diagonals, diagonal{top, length, room[:coefficients*length]})
		room = room[coefficients*length:]
	}
	fields := make([]float64, e.NumVariables())
	for pair := range e.Pairs() {
		x, y, cost := pair.P%width, pair.P/width, pair.W/4
		fields[pair.P] -= cost
		fields[pair.Q] -= cost
		switch pair.Q - pair.P {
		case 1:
			s.share(cost, place{ab, x, y}, place{cd, x, y - 1})
		case width:
			s.share(cost, place{ac, x, y}, place{bd, x - 1, y})
		case width + 1:
			s.share(cost, place{ad, x, y})
		default:
			s.share(cost, place{bc, x - 1, y})
		}
	}
	for p, field := range fields {
		x, y := p%width, p/width
		s.share(field-e.Unary(p)/2, place{a, x, y}, place{b, x - 1, y}, place{c, x, y - 1}, place{d, x - 1, y - 1})
	}
	return s
}

// place is a coefficient of a block, which may lie outside.
type place struct{ coefficient, column, row int }

func (s *Search) share(cost float64, places ...place) {
	inside := places[:0]
	for _, p := range places {
		if uint(p.column) < uint(s.columns) && uint(p.row) < uint(s.rows) {
			inside = append(inside, p)
		}
	}
	cost /= float64(len(inside))
	for _, p := range inside {
		*s.diagonals[p.column+p.row].at(p.coefficient, p.row) = cost
	}
}

// Tables yields each block's top left pixel and its table, which is valid until the next. A block comes after those to its left and above.
func (s *Search) Tables() iter.Seq2[int, *certify.Table] {
	return func(yield func(int, *certify.Table) bool) {
		var t certify.Table
		for k := range s.diagonals {
			g := &s.diagonals[k]
			for row := g.top; row < g.top+g.length; row++ {
				if g.read(row, &t); !yield(k+row*s.columns, &t) {
					return
				}
			}
		}
	}
}

// Bound returns the certified bound of the present tables.
func (s *Search) Bound() float64 { return certify.Blocks(s.energy, s.Tables(), nil) }

// Labels gives each block in turn the best labels for the pixels that no earlier block has decided.
func (s *Search) Labels() lsa.Labels {
	width := s.columns + 1
	x := make(lsa.Labels, s.energy.NumVariables())
	for p, t := range s.Tables() {
		if p >= width && p%width > 0 {
			if t.D+t.AD*sign(x[p])+t.BD*sign(x[p+1])+t.CD*sign(x[p+width]) > 0 {
				x[p+width+1] = 1
			}
			continue
		}
		var choices [][4]int32
		for state := range int32(16) {
			y := [4]int32{state & 1, state >> 1 & 1, state >> 2 & 1, state >> 3}
			if p == 0 || y[a] == x[p] && (p < width && y[c] == x[p+width] || p >= width && y[b] == x[p+1]) {
				choices = append(choices, y)
			}
		}
		best := choices[0]
		for _, y := range choices {
			if value(t, y) < value(t, best) {
				best = y
			}
		}
		x[p], x[p+1], x[p+width], x[p+width+1] = best[a], best[b], best[c], best[d]
	}
	return x
}

func sign(label int32) float64 { return float64(1 - 2*label) }

func value(t *certify.Table, labels [4]int32) float64 {
	sa, sb, sc, sd := sign(labels[a]), sign(labels[b]), sign(labels[c]), sign(labels[d])
	return sa*(t.A+sb*t.AB+sc*t.AC+sd*t.AD) + sb*(t.B+sc*t.BC+sd*t.BD) + sc*(t.C+sd*t.CD) + sd*t.D
}
