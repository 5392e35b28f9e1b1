package format

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
)

// entriesOf returns m in the conventions that l is set to: the diagonal entries that
// are not zero and each pair once, with i ≤ j, in order.
func entriesOf(m lsa.Model, l entryList) (*entryList, error) {
	e, err := unconstrained(m)
	if err != nil {
		return nil, err
	}
	sign, share := 1.0, 1.0
	if l.maximize {
		sign = -1
	}
	if l.twice {
		share = 0.5
	}
	l.n, l.constant = e.NumVariables(), sign*e.Constant()
	linear := e.Unary
	if l.spin || l.cut {
		h, offset := fieldsOf(e)
		if p := slices.IndexFunc(h, func(v float64) bool { return v != 0 }); l.cut && p >= 0 {
			return nil, cannotHold(fmt.Sprintf("a cut has the same weight from either side, but variable %d prefers a label", p))
		}
		linear = func(p int) float64 { return h[p] }
		if l.cut {
			share = -0.5
		} else {
			l.constant, share = sign*offset, share/4
		}
	}
	l.entries = make([]entry, 0, l.n+e.NumPairs())
	for p := range l.n {
		from := len(l.entries)
		if u := linear(p); u != 0 {
			l.entries = append(l.entries, entry{i: int32(p), j: int32(p), w: sign * u})
		}
		for q, w := range e.Neighbors(p) {
			if p < q {
				l.entries = append(l.entries, entry{i: int32(p), j: int32(q), w: sign * share * w})
			}
		}
		slices.SortFunc(l.entries[from:], func(a, b entry) int { return cmp.Compare(a.j, b.j) })
	}
	return &l, nil
}

func cannotHold(what string) error { return fmt.Errorf("%w: %s", lsa.ErrUnsupported, what) }

// unconstrained returns m if it is a plain quadratic function of binary variables.
func unconstrained(m lsa.Model) (*lsa.Energy, error) {
	if h, ok := m.(*lsa.HigherOrder); ok && h != nil && h.NumTerms() == 0 {
		m = h.Pairwise()
	}
	e, ok := m.(*lsa.Energy)
	switch {
	case !ok:
		return nil, cannotHold("the target holds only pairs of binary variables; opengm and uai hold more labels and higher orders")
	case e == nil:
		return nil, errNoModel
	case len(e.Forbidden()) > 0:
		return nil, cannotHold("the target has no hard constraints; opengm, uai and lsa have")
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

// mentionAll gives each variable an entry, for formats that have no count of them.
func (l *entryList) mentionAll() {
	mentioned := make([]bool, l.n)
	for _, e := range l.entries {
		mentioned[e.i], mentioned[e.j] = true, true
	}
	for p, yes := range mentioned {
		if !yes {
			l.entries = append(l.entries, entry{i: int32(p), j: int32(p)})
		}
	}
}

// splitDiagonal returns the whole diagonal, zeros too, and the other entries.
func (l *entryList) splitDiagonal() (diagonal, rest []entry) {
	diagonal = make([]entry, l.n)
	for p := range diagonal {
		diagonal[p] = entry{i: int32(p), j: int32(p)}
	}
	for _, e := range l.entries {
		if e.i == e.j {
			diagonal[e.i] = e
		} else {
			rest = append(rest, e)
		}
	}
	return diagonal, rest
}

func (out *output) entries(list []entry, base int, separator byte) {
	for _, e := range list {
		out.entry(int(e.i)+base, int(e.j)+base, e.w, separator)
	}
}

// dropConstant is for formats that have neither a constant nor comments.
func (out *output) dropConstant(constant float64) error {
	if constant == 0 {
		return nil
	}
	if !out.options.DropConstant {
		return cannotHold(fmt.Sprintf("the target has no place for the constant %v; leave it out with --drop-constant "+
			"(WriteOptions.DropConstant), or write dimod, opengm, uai or lsa", constant))
	}
	out.notef("the constant %v was left out: add it to this file's objective", constant)
	return nil
}

// commentConstant is for formats that have comments but no constant.
func (out *output) commentConstant(mark string, constant float64) {
	if constant == 0 || out.options.DropConstant {
		_ = out.dropConstant(constant) // it cannot fail in either case
		return
	}
	out.text(mark + constantComment)
	out.number(constant, '\n')
	out.notef("the constant %v is in a comment, which only lsalab reads: add it to another program's objective", constant)
}
