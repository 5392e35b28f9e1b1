package triplets

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/format/internal/codec"
)

// Of returns m in the conventions that l is set to: the diagonal entries that
// are not zero and each pair once, with i ≤ j, in order.
func Of(m lsa.Model, l List) (*List, error) {
	e, err := Unconstrained(m)
	if err != nil {
		return nil, err
	}
	sign, share := 1.0, 1.0
	if l.Maximize {
		sign = -1
	}
	if l.Twice {
		share = 0.5
	}
	l.N, l.Constant = e.NumVariables(), sign*e.Constant()
	linear := e.Unary
	if l.Spin || l.Cut {
		h, offset := fieldsOf(e)
		if p := slices.IndexFunc(h, func(v float64) bool { return v != 0 }); l.Cut && p >= 0 {
			return nil, codec.CannotHold(fmt.Sprintf("a cut has the same weight from either side, but variable %d prefers a label", p))
		}
		linear = func(p int) float64 { return h[p] }
		if l.Cut {
			share = -0.5
		} else {
			l.Constant, share = sign*offset, share/4
		}
	}
	l.Entries = make([]Entry, 0, l.N+e.NumPairs())
	for p := range l.N {
		from := len(l.Entries)
		if u := linear(p); u != 0 {
			l.Entries = append(l.Entries, Entry{I: int32(p), J: int32(p), W: sign * u})
		}
		for q, w := range e.Neighbors(p) {
			if p < q {
				l.Entries = append(l.Entries, Entry{I: int32(p), J: int32(q), W: sign * share * w})
			}
		}
		slices.SortFunc(l.Entries[from:], func(a, b Entry) int { return cmp.Compare(a.J, b.J) })
	}
	return &l, nil
}

// Unconstrained returns m if it is a plain quadratic function of binary variables.
func Unconstrained(m lsa.Model) (*lsa.Energy, error) {
	if h, ok := m.(*lsa.HigherOrder); ok && h != nil && h.NumTerms() == 0 {
		m = h.Pairwise()
	}
	e, ok := m.(*lsa.Energy)
	switch {
	case !ok:
		return nil, codec.CannotHold("the target holds only pairs of binary variables; opengm and uai hold more labels and higher orders")
	case e == nil:
		return nil, codec.ErrNoModel
	case len(e.Forbidden()) > 0:
		return nil, codec.CannotHold("the target has no hard constraints; opengm, uai and lsa have")
	}
	return e, nil
}

// fieldsOf returns the linear terms and the constant of e as a function of spins.
// Those that are only the rounding error of their sum come out as zero.
func fieldsOf(e *lsa.Energy) (h []float64, offset float64) {
	h = make([]float64, e.NumVariables())
	var constant roundedSum
	constant.add(e.Constant())
	for p := range h {
		var field roundedSum
		field.add(e.Unary(p) / 2)
		constant.add(e.Unary(p) / 2)
		for _, w := range e.Neighbors(p) {
			field.add(w / 4)
			constant.add(w / 8)
		}
		h[p] = field.value()
	}
	return h, constant.value()
}

// roundedSum is a compensated sum of terms that were themselves rounded.
type roundedSum struct {
	sum       numeric.Sum
	magnitude float64
}

func (s *roundedSum) add(v float64) {
	s.sum.Add(v)
	s.magnitude += math.Abs(v)
}

func (s *roundedSum) value() float64 {
	const rounding = 0x1p-48
	if total := s.sum.Value(); math.Abs(total) > rounding*s.magnitude {
		return total
	}
	return 0
}

// MentionAll gives each variable an entry, for formats that have no count of them.
func (l *List) MentionAll() {
	mentioned := make([]bool, l.N)
	for _, e := range l.Entries {
		mentioned[e.I], mentioned[e.J] = true, true
	}
	for p, yes := range mentioned {
		if !yes {
			l.Entries = append(l.Entries, Entry{I: int32(p), J: int32(p)})
		}
	}
}

// SplitDiagonal returns the whole diagonal, zeros too, and the other entries.
func (l *List) SplitDiagonal() (diagonal, rest []Entry) {
	diagonal = make([]Entry, l.N)
	for p := range diagonal {
		diagonal[p] = Entry{I: int32(p), J: int32(p)}
	}
	for _, e := range l.Entries {
		if e.I == e.J {
			diagonal[e.I] = e
		} else {
			rest = append(rest, e)
		}
	}
	return diagonal, rest
}

// Print writes a line "i j w" for each entry, with indices that start at base.
func Print(out *codec.Output, list []Entry, base int, separator byte) {
	for _, e := range list {
		out.Entry(int(e.I)+base, int(e.J)+base, e.W, separator)
	}
}
