package lsatest

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/lsalab/lsalab/lsa"
)

// failure is a run on which a bound went wrong, in one of three ways.
type failure struct {
	subject
	method   lsa.Method
	settings lsa.Settings

	err     error  // of the run, such as that for a supermodular pair
	warning string // of the result
	gap     gap    // which is negative at flips
	step    int
	flips   []int
}

// piece is a term of a model: a higher-order one, a pair, or a unary if P = Q.
type piece struct {
	term lsa.Term
	lsa.Pair
}

// piecesOf takes a model apart, but for its hard constraints. It returns nil for one that it cannot.
func piecesOf(model lsa.Model) (pieces []piece) {
	e, _ := model.(*lsa.Energy)
	if h, ok := model.(*lsa.HigherOrder); ok {
		e = h.Pairwise()
		for term := range h.Terms() {
			pieces = append(pieces, piece{term: term})
		}
	}
	if e == nil {
		return nil
	}
	for pair := range e.Pairs() {
		pieces = append(pieces, piece{Pair: pair})
	}
	for p := range e.NumVariables() {
		if u := e.Unary(p); u != 0 {
			pieces = append(pieces, piece{Pair: lsa.Pair{P: p, Q: p, W: u}})
		}
	}
	return pieces
}

// assemble returns the sum of the pieces, on the variables and the grid of a model, since a part may go by those.
func assemble(like lsa.Model, pieces []piece) (lsa.Model, error) {
	b := lsa.NewBuilder(like.NumVariables())
	var terms []lsa.Term
	for _, t := range pieces {
		if t.term != nil {
			terms = append(terms, t.term)
		} else {
			b.AddProduct(t.P, t.Q, t.W)
		}
	}
	b.SetGrid(lsa.GridOf(like))
	b.SetVolume(lsa.VolumeOf(like))
	e, err := b.Build()
	if err != nil || terms == nil {
		return e, err
	}
	return lsa.NewHigherOrder(e, terms...)
}

// shrinkTime limits the search for a smaller case, which only a large model uses up.
const shrinkTime = 10 * time.Second

// shrink drops terms for as long as the method still fails in the same way, and describes what is left.
func (b *boundChecker) shrink(f *failure) error {
	if errors.Is(f.err, errHung) || errors.Is(f.err, lsa.ErrUnsupported) || f.method == nil {
		return fmt.Errorf("on %s: %w", f.name, f.err)
	}
	deadline := time.Now().Add(shrinkTime)
	hasTime := func() bool { return b.ctx.Err() == nil && time.Now().Before(deadline) }
	fewestFlips := func() {
		if f.flips != nil {
			f.flips = fewest(f.flips, hasTime, f.gap.isNegative)
		}
	}
	stillFails := func(pieces []piece) bool {
		model, err := assemble(f.model, pieces)
		if err != nil {
			return false
		}
		// A random part draws otherwise on fewer terms, so it gets a few seeds.
		settings := f.settings
		if f.flips != nil {
			settings.Start, settings.MaxSteps = f.gap.x, f.step
		}
		for range 4 {
			if again := b.checkRun(f.method, subject{f.name, model}, settings); again != nil && again.kind() == f.kind() {
				f = again
				return true
			}
			settings.Seed++
		}
		return false
	}
	fewestFlips()
	pieces := piecesOf(f.model)
	if near := nearFlips(pieces, f.flips); len(near) < len(pieces) && stillFails(near) {
		pieces = near
	}
	pieces = fewest(pieces, hasTime, stillFails)
	fewestFlips()
	return f.describe(pieces)
}

// kind is the same for failures that differ only in their numbers.
func (f *failure) kind() string {
	if f.err == nil {
		return ""
	}
	line, _, _ := strings.Cut(f.err.Error(), "\n")
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune("0123456789.-+e", r) {
			return -1
		}
		return r
	}, line)
}

// nearFlips leaves out the pairs and unaries that touch neither the flips nor their neighbours.
func nearFlips(pieces []piece, flips []int) []piece {
	flipped, near := map[int]bool{}, map[int]bool{}
	for _, p := range flips {
		flipped[p] = true
	}
	for _, t := range pieces {
		if t.term == nil && (flipped[t.P] || flipped[t.Q]) {
			near[t.P], near[t.Q] = true, true
		}
	}
	return slices.DeleteFunc(slices.Clone(pieces), func(t piece) bool { return t.term == nil && flips != nil && (!near[t.P] || !near[t.Q]) })
}

// fewest drops ever smaller runs of items, for as long as the rest still fail.
func fewest[T int | piece](items []T, hasTime func() bool, fails func([]T) bool) []T {
	for size := (len(items) + 1) / 2; size > 0; {
		before := len(items)
		for from := 0; from < len(items) && hasTime(); {
			if rest := slices.Concat(items[:from], items[min(from+size, len(items)):]); fails(rest) {
				items = rest
			} else {
				from += size
			}
		}
		if size > 1 || len(items) == before {
			size /= 2
		}
	}
	return items
}

func (f *failure) describe(pieces []piece) error {
	variables := slices.Clone(f.flips)
	for _, t := range pieces {
		if t.term == nil {
			variables = append(variables, t.P, t.Q)
		}
	}
	x, _ := f.settings.Start.(lsa.Labels)
	if f.flips != nil {
		x = f.gap.x
	}
	if slices.ContainsFunc(pieces, func(t piece) bool { return t.term != nil }) && len(x) <= maxEnumerated {
		for p := range x { // A term does not say which are its own.
			variables = append(variables, p)
		}
	}
	slices.Sort(variables)
	where := fmt.Sprintf("  energy  %s\n  at      %s", strings.ReplaceAll(list(pieces, " + ", piece.String), "+ -", "- "),
		list(slices.Compact(variables), ", ", func(p int) string { return fmt.Sprintf("x%d = %d", p, x[p]) }))
	switch {
	case f.err != nil:
		return fmt.Errorf("the run fails on a small case from %s:\n%s\n  error   %w", f.name, where, f.err)
	case f.flips == nil:
		return fmt.Errorf("the run warns on a small case from %s:\n%s\n  %s", f.name, where, f.warning)
	}
	energy, bound := f.gap.changes(f.flips)
	slices.Sort(f.flips)
	return fmt.Errorf("the bound lies %.6g below the energy, at step %d with seed %d on a small case from %s:\n%s\n  flip    %s\n  change  %+.6g in the energy, but %+.6g in the bound",
		energy-bound, f.step, f.settings.Seed, f.name, where, list(f.flips, ", ", func(p int) string { return fmt.Sprint("s", p) }), energy, bound)
}

func (t piece) String() string {
	switch {
	case t.term != nil:
		if text := fmt.Sprintf("%T%+v", t.term, t.term); len(text) <= 80 {
			return text
		}
		return fmt.Sprintf("a %T", t.term)
	case t.P == t.Q:
		return fmt.Sprintf("%.6g·s%d", t.W, t.P)
	}
	return fmt.Sprintf("%.6g·s%d·s%d", t.W, t.P, t.Q)
}

// list joins the first few items, and counts the others.
func list[T int | piece](items []T, separator string, text func(T) string) string {
	var texts []string
	for _, item := range items[:min(len(items), maxEnumerated)] {
		texts = append(texts, text(item))
	}
	if more := len(items) - len(texts); more > 0 {
		texts = append(texts, fmt.Sprintf("%d more", more))
	}
	if texts == nil {
		return "none"
	}
	return strings.Join(texts, separator)
}
