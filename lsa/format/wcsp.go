package format

import (
	"bytes"
	"math"
	"regexp"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
)

// toulbar2's .wcsp is a stream of words: a name, the numbers of variables, labels and cost
// functions, and an upper bound; the labels of each variable; and then each function's
// variables, its default cost, and the labellings that have another cost.

type wcspReader struct {
	factorList
	*scanner
	limits  Limits
	bound   float64 // a cost that reaches it forbids
	shared  []sharedFunction
	largest []float64 // the largest finite cost of each function
}

// sharedFunction is a function that later ones may use, on variables like its own.
type sharedFunction struct {
	id    int
	scope []int32
}

// hasWCSPHeader reports whether the current line is a name and four counts.
func (s *scanner) hasWCSPHeader() bool {
	return len(s.words) == 5 && isName(string(s.words[0])) && !slices.ContainsFunc(s.words[1:], func(word []byte) bool { return !isIndex(string(word)) })
}

// wcspName finds a name, such as c or #1, that the scanner would take for a comment's mark.
var wcspName = regexp.MustCompile(`^(\S+)([ \t]+\d+){4}[ \t]*\n`)

func readWCSP(in *input) (*Problem, error) {
	r := wcspReader{scanner: newScanner(in.text), limits: in.limits}
	if name := wcspName.FindSubmatch(r.text); name != nil {
		r.text = r.text[len(name[1]):]
	} else {
		r.needWord("the problem's name")
	}
	n := r.variables(r.needWord("the number of variables"), r.limits)
	r.count(r.needWord("the largest number of labels"), "the largest number of labels")
	count := r.terms(r.needWord("the number of cost functions"), "cost functions", r.limits)
	r.bound = r.number(r.needWord("the upper bound"), "the upper bound")
	r.labels = r.labelCounts(n, r.limits)
	for i := 0; i < count && r.err == nil; i++ {
		r.readFunction(i)
	}
	if extra := r.word(); extra != nil {
		r.failf("%s follows the last of the %d cost functions that the header declares", quote(extra), count)
	}
	if r.err != nil {
		return nil, r.err
	}
	var worst float64
	for _, f := range r.factors {
		worst += r.largest[f.function]
	}
	if worst >= r.bound {
		in.notef("the upper bound %.0f forbids single costs that reach it; toulbar2 also rejects a labelling whose total does", r.bound)
	}
	in.infinity, r.grid = r.bound, gridInName(in.name, n)
	return r.problem(false, in.limits)
}

const wcspMissing = "the last cost function is complete"

// signedCount returns a count, and whether it has a minus sign.
func (r *wcspReader) signedCount(what string) (count float64, minus bool) {
	word, minus := bytes.CutPrefix(r.needWord(wcspMissing), []byte("-"))
	return r.count(word, what), minus
}

func (r *wcspReader) readFunction(i int) {
	order, share := r.signedCount("a cost function's number of variables")
	if order > float64(len(r.labels)) {
		r.failf("cost function %d has %.0f variables, but the problem has only %d", i, order, len(r.labels))
	}
	scope := r.readScope(r.scanner, i, r.within(order, nil), wcspMissing)
	word := r.needWord(wcspMissing)
	if string(word) == "-1" {
		r.failf("cost function %d is given by the keyword %s, but only tables of costs are read", i, quote(r.word()))
	}
	usual := r.cost(word)
	tuples, reuse := r.signedCount("a number of tuples")
	id := len(r.functions)
	switch {
	case r.err != nil:
	case !reuse || tuples == 0:
		r.readTable(scope, usual, tuples)
	case tuples > float64(len(r.shared)):
		r.failf("cost function %d uses the shared function %.0f, but there are only %d so far", i, tuples, len(r.shared))
	default:
		f := r.shared[int(tuples)-1]
		if id = f.id; !slices.EqualFunc(scope, f.scope, func(p, q int32) bool { return r.labels[p] == r.labels[q] }) {
			r.failf("cost function %d uses the shared function %.0f, whose variables have other numbers of labels", i, tuples)
		}
	}
	if share {
		r.shared = append(r.shared, sharedFunction{id, scope})
	}
	r.factors = append(r.factors, factor{function: int32(id), order: int32(len(scope))})
}

func (r *wcspReader) readTable(scope []int32, usual, tuples float64) {
	want := r.tableSize(scope)
	size := r.within(want, checkTableSize(want+float64(len(r.values)), r.limits))
	if left := float64(len(r.text)); tuples > left {
		r.failf("the file is truncated: it ends before the %.0f tuples of a cost function", tuples)
	}
	if r.err != nil {
		return
	}
	f := function{size: int32(size), from: len(r.values)}
	r.functions, r.values = append(r.functions, f), slices.Grow(r.values, size)[:f.from+size]
	costs := r.valuesOf(f)
	for at := range costs {
		costs[at] = usual
	}
	for ; tuples > 0 && r.err == nil; tuples-- {
		at := 0
		for _, p := range scope {
			at = at*r.labels[p] + r.index(r.needWord(wcspMissing), "a tuple's label", 0, r.labels[p])
		}
		costs[at] = r.cost(r.needWord(wcspMissing))
	}
	var largest float64
	for _, cost := range costs {
		if numeric.IsFinite(cost) {
			largest = max(largest, cost)
		}
	}
	r.largest = append(r.largest, largest)
}

func (r *wcspReader) cost(word []byte) float64 {
	cost := r.number(word, "a cost")
	if cost < 0 {
		r.failf("a cost is %v, but cannot be negative in this format", cost)
	}
	if cost >= r.bound {
		return math.Inf(1)
	}
	return cost
}
