package roof

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/lsalab/lsalab/lsa"
)

// Probe is QPBO-P. It holds each variable p at 0 and then at 1, and compares the
// labels that the two cuts give another variable q. If they are the same, q is
// decided; if they differ, q is merged with p; if only one cut labels a neighbour
// q, that implication strengthens later cuts. It goes on until nothing is new.
//
// If ctx ends first, r keeps what was found so far.
func (r *Persistency) Probe(ctx context.Context) error {
	for {
		e, err := r.withClauses()
		if err != nil {
			return err
		}
		net, err := r.takeOutLabelled(ctx, e)
		if err != nil {
			return err
		}
		if net == nil {
			continue
		}
		n := e.NumVariables()
		pass := &probing{Persistency: r, net: net, known: newEquivalences(n), listed: make([]bool, n)}
		for p := 0; p < n && err == nil; p++ {
			err = pass.probe(ctx, p)
		}
		r.Cuts += net.Cuts() - 1
		if pass.known.found > 0 {
			err = errors.Join(err, r.shrink(pass.known))
		}
		if err != nil || pass.known.found+pass.newClauses == 0 {
			return err
		}
	}
}

// withClauses adds to what is left a penalty for each clause, larger than anything
// that its two variables could gain. Any size would keep the minimum.
func (r *Persistency) withClauses() (*lsa.Energy, error) {
	e := r.Energy()
	if len(r.clauses) == 0 {
		return e, nil
	}
	b := lsa.NewBuilder(e.NumVariables())
	b.Grow(e.NumPairs() + len(r.clauses))
	b.AddConstant(e.Constant())
	reach := make([]float64, e.NumVariables())
	for p := range reach {
		b.AddUnary(p, 0, e.Unary(p))
		reach[p] = math.Abs(e.Unary(p))
	}
	for t := range e.Pairs() {
		b.AddProduct(t.P, t.Q, t.W)
		reach[t.P] += math.Abs(t.W)
		reach[t.Q] += math.Abs(t.W)
	}
	// Sorted, so that the sums round the same way in every run.
	for _, c := range slices.SortedFunc(maps.Keys(r.clauses), func(a, b [2]int) int { return cmp.Or(a[0]-b[0], a[1]-b[1]) }) {
		var table [4]float64
		table[2*(c[0]%2)+c[1]%2] = reach[c[0]/2] + reach[c[1]/2]
		b.AddTable(c[0]/2, c[1]/2, table[0], table[1], table[2], table[3])
	}
	return b.Build()
}

// probing is one pass over the variables. All that it finds holds in every
// minimiser of the network's energy, so the findings cannot contradict each other.
type probing struct {
	*Persistency
	net        *Network
	known      *equivalences
	newClauses int

	labelled []int  // the variables that the last cut labelled, but for those fixed
	listed   []bool // in labelled, or fixed
	ifZero   []int  // the literals that follow from s_p = 0
}

func (s *probing) probe(ctx context.Context, p int) error {
	if s.known.root(literal(p, 0)) != literal(p, 0) {
		return nil // It is fixed, or its class is probed at the root.
	}
	if err := s.assume(ctx, p, 0); err != nil {
		return err
	}
	s.ifZero = s.ifZero[:0]
	for _, q := range s.labelled {
		s.ifZero = append(s.ifZero, literal(q, s.net.strong[q]))
	}
	if err := s.assume(ctx, p, 1); err != nil {
		return err
	}
	for _, lit := range s.ifZero {
		switch q, label := lit/2, int32(lit%2); s.net.strong[q] {
		case label:
			s.known.fix(q, label)
			s.net.force(q, label)
		case 1 - label:
			s.known.join(literal(p, 0), lit)
		}
	}
	s.labelled = slices.DeleteFunc(s.labelled, func(q int) bool { return s.known.root(literal(q, 0))/2 == s.known.constant })
	s.net.release(p)
	return nil
}

// assume cuts with p held at label, and notes what that implies for its neighbours.
func (s *probing) assume(ctx context.Context, p int, label int32) error {
	s.net.force(p, label)
	if err := s.net.cut(ctx); err != nil {
		return err
	}
	for node := range s.net.graph.Changed() {
		if q := node / 2; !s.listed[q] {
			s.listed[q], s.labelled = true, append(s.labelled, q)
		}
	}
	s.labelled = slices.DeleteFunc(s.labelled, func(q int) bool {
		s.listed[q] = s.net.strong[q] != Unlabelled
		return !s.listed[q]
	})
	for q := range s.Energy().Neighbors(p) {
		if implied := s.net.strong[q]; implied != Unlabelled && s.addClause(literal(p, label), literal(q, 1-implied)) {
			s.newClauses++
		}
	}
	return nil
}
