package factorgraph

import (
	"bytes"
	"math"
	"regexp"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa/format/internal/codec"
)

// toulbar2's .wcsp is a stream of words: a name, the numbers of variables, labels and cost
// functions, and an upper bound; the labels of each variable; and then each function's
// variables, its default cost, and the labellings that have another cost.

type wcspReader struct {
	FactorList
	*codec.Scanner
	limits  codec.Limits
	bound   float64 // a cost that reaches it forbids
	shared  []sharedFunction
	largest []float64 // the largest finite cost of each function
}

// sharedFunction is a function that later ones may use, on variables like its own.
type sharedFunction struct {
	id    int
	scope []int32
}

// HasWCSPHeader reports whether the current line is a name and four counts.
func HasWCSPHeader(s *codec.Scanner) bool {
	return len(s.Words) == 5 && codec.IsName(string(s.Words[0])) && !slices.ContainsFunc(s.Words[1:], func(word []byte) bool { return !codec.IsIndex(string(word)) })
}

// wcspName finds a name, such as c or #1, that the scanner would take for a comment's mark.
var wcspName = regexp.MustCompile(`^(\S+)([ \t]+\d+){4}[ \t]*\n`)

// ReadWCSP reads toulbar2's tables of costs.
func ReadWCSP(in *codec.Input) (*codec.Problem, error) {
	r := wcspReader{Scanner: codec.NewScanner(in.Text), limits: in.Limits}
	if name := wcspName.FindSubmatch(r.Text); name != nil {
		r.Text = r.Text[len(name[1]):]
	} else {
		r.NeedWord("the problem's name")
	}
	n := r.Variables(r.NeedWord("the number of variables"), r.limits)
	r.Count(r.NeedWord("the largest number of labels"), "the largest number of labels")
	count := r.Terms(r.NeedWord("the number of cost functions"), "cost functions", r.limits)
	r.bound = r.Number(r.NeedWord("the upper bound"), "the upper bound")
	r.Labels = labelCounts(r.Scanner, n, r.limits)
	for i := 0; i < count && r.Err == nil; i++ {
		r.readFunction(i)
	}
	if extra := r.Word(); extra != nil {
		r.Failf("%s follows the last of the %d cost functions that the header declares", codec.Quote(extra), count)
	}
	if r.Err != nil {
		return nil, r.Err
	}
	var worst float64
	for _, f := range r.Factors {
		worst += r.largest[f.function]
	}
	if worst >= r.bound {
		in.Notef("the upper bound %.0f forbids single costs that reach it; toulbar2 also rejects a labelling whose total does", r.bound)
	}
	in.Infinity, r.grid = r.bound, codec.GridInName(in.Name, n)
	return r.Problem(false, in.Limits)
}

const wcspMissing = "the last cost function is complete"

// signedCount returns a count, and whether it has a minus sign.
func (r *wcspReader) signedCount(what string) (count float64, minus bool) {
	word, minus := bytes.CutPrefix(r.NeedWord(wcspMissing), []byte("-"))
	return r.Count(word, what), minus
}

func (r *wcspReader) readFunction(i int) {
	order, share := r.signedCount("a cost function's number of variables")
	if order > float64(len(r.Labels)) {
		r.Failf("cost function %d has %.0f variables, but the problem has only %d", i, order, len(r.Labels))
	}
	scope := r.readScope(r.Scanner, i, r.Within(order, nil), wcspMissing)
	word := r.NeedWord(wcspMissing)
	if string(word) == "-1" {
		r.Failf("cost function %d is given by the keyword %s, but only tables of costs are read", i, codec.Quote(r.Word()))
	}
	usual := r.cost(word)
	tuples, reuse := r.signedCount("a number of tuples")
	id := len(r.functions)
	switch {
	case r.Err != nil:
	case !reuse || tuples == 0:
		r.readTable(scope, usual, tuples)
	case tuples > float64(len(r.shared)):
		r.Failf("cost function %d uses the shared function %.0f, but there are only %d so far", i, tuples, len(r.shared))
	default:
		f := r.shared[int(tuples)-1]
		if id = f.id; !slices.EqualFunc(scope, f.scope, func(p, q int32) bool { return r.Labels[p] == r.Labels[q] }) {
			r.Failf("cost function %d uses the shared function %.0f, whose variables have other numbers of labels", i, tuples)
		}
	}
	if share {
		r.shared = append(r.shared, sharedFunction{id, scope})
	}
	r.Factors = append(r.Factors, Factor{function: int32(id), Order: int32(len(scope))})
}

func (r *wcspReader) readTable(scope []int32, usual, tuples float64) {
	want := r.tableSize(scope)
	size := r.Within(want, codec.CheckTableSize(want+float64(len(r.values)), r.limits))
	if left := float64(len(r.Text)); tuples > left {
		r.Failf("the file is truncated: it ends before the %.0f tuples of a cost function", tuples)
	}
	if r.Err != nil {
		return
	}
	f := function{size: int32(size), from: len(r.values)}
	r.functions, r.values = append(r.functions, f), slices.Grow(r.values, size)[:f.from+size]
	costs := r.valuesOf(f)
	for at := range costs {
		costs[at] = usual
	}
	for ; tuples > 0 && r.Err == nil; tuples-- {
		at := 0
		for _, p := range scope {
			at = at*r.Labels[p] + r.Index(r.NeedWord(wcspMissing), "a tuple's label", 0, r.Labels[p])
		}
		costs[at] = r.cost(r.NeedWord(wcspMissing))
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
	cost := r.Number(word, "a cost")
	if cost < 0 {
		r.Failf("a cost is %v, but cannot be negative in this format", cost)
	}
	if cost >= r.bound {
		return math.Inf(1)
	}
	return cost
}
