package factorgraph

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa/format/internal/codec"
)

// A UAI file is a stream of words: MARKOV or BAYES, the labels of each variable, the
// variables of each factor, and then each factor's table, the last variable fastest.

// logOfZero stands for −Inf in a .LG file, as C++ streams do not read "-inf".
const logOfZero = -1e38

type uaiReader struct {
	FactorList
	*codec.Scanner
	limits codec.Limits
	logs   bool
}

// ReadUAI reads a UAI model.
func ReadUAI(in *codec.Input) (*codec.Problem, error) {
	r := uaiReader{Scanner: codec.NewScanner(in.Text), limits: in.Limits, logs: in.Format == codec.UAILog}
	if kind := r.Word(); !r.StartsWith("MARKOV") && !r.StartsWith("BAYES") {
		r.Failf("the file starts with %s, not MARKOV or BAYES", codec.Quote(kind))
	}
	r.Labels = labelCounts(r.Scanner, r.Variables(r.NeedWord("the number of variables"), r.limits), r.limits)
	r.readScopes()
	r.readTables()
	if extra := r.Word(); extra != nil {
		r.Failf("%s follows the last of the %d tables that the header declares", codec.Quote(extra), len(r.Factors))
	}
	if r.Err != nil {
		return nil, r.Err
	}
	if !r.logs && in.Options.Format == "" && in.Extension() != ".uai" {
		in.Notef("the tables were read as probabilities; if they are logarithms, pass --format uai-lg")
	}
	if err := r.addEvidence(in); err != nil {
		return nil, err
	}
	r.grid = codec.GridInName(in.Name, len(r.Labels))
	return r.Problem(false, in.Limits)
}

// labelCounts reads the number of labels of each of n variables.
func labelCounts(s *codec.Scanner, n int, limits codec.Limits) []int {
	labels := make([]int, 0, s.Room(n, len("2 ")))
	for p := 0; p < n && s.Err == nil; p++ {
		k := s.Count(s.NeedWord("each variable has its number of labels"), "a number of labels")
		if err := codec.CheckLabels(k, limits); err != nil {
			s.Failf("variable %d: %w", p, err)
		}
		labels = append(labels, s.Within(k, nil))
	}
	return labels
}

// readScope adds the variables of factor i to the scopes, and returns them.
func (l *FactorList) readScope(s *codec.Scanner, i, order int, missing string) []int32 {
	from := len(l.Scopes)
	for k := 0; k < order && s.Err == nil; k++ {
		l.Scopes = append(l.Scopes, int32(s.Index(s.NeedWord(missing), "a factor's variable", 0, len(l.Labels))))
	}
	if p, twice := repeated(l.Scopes[from:]); twice {
		s.Failf("factor %d lists variable %d twice", i, p)
	}
	return l.Scopes[from:]
}

func (r *uaiReader) readScopes() {
	count := r.Terms(r.NeedWord("the number of factors"), "factors", r.limits)
	r.Factors = make([]Factor, 0, r.Room(count, len("1 0 2 1 1 ")))
	const missing = "each factor has its variables"
	for i := 0; i < count && r.Err == nil; i++ {
		order := r.Index(r.NeedWord(missing), "a factor's number of variables", 0, len(r.Labels)+1)
		r.readScope(r.Scanner, i, order, missing)
		r.Factors = append(r.Factors, Factor{function: int32(i), Order: int32(order)})
	}
}

func (r *uaiReader) readTables() {
	if r.Err != nil {
		return
	}
	const missing = "each factor has its table"
	r.functions = make([]function, 0, len(r.Factors))
	for id, scope := range r.All() {
		want := r.tableSize(scope)
		if got := r.Count(r.NeedWord(missing), "the size of a table"); got != want {
			r.Failf("table %d declares %.0f entries, but its variables have %.0f labellings", id, got, want)
		}
		size := r.Within(want, codec.CheckTableSize(want, r.limits))
		r.functions = append(r.functions, function{size: int32(size), from: len(r.values)})
		r.values = slices.Grow(r.values, r.Room(size, len("1 ")))
		for k := 0; k < size && r.Err == nil; k++ {
			r.values = append(r.values, r.cost(r.NeedWord(missing)))
		}
		if r.Err != nil {
			return
		}
	}
}

func (r *uaiReader) cost(word []byte) float64 {
	if !r.logs {
		if logarithm, ok := logOfExtreme(word); ok {
			return -logarithm
		}
	}
	switch v := r.Number(word, "a table's entry"); {
	case math.IsInf(v, 1):
		r.Failf("a table's entry is infinite, so the energy has no minimum")
	case r.logs && v <= logOfZero:
		return math.Inf(1)
	case r.logs:
		return 0 - v
	case v < 0:
		r.Failf("a table's entry is %v, but a probability is not negative; for logarithms use the extension .LG or --format uai-lg", v)
	default:
		return 0 - math.Log(v)
	}
	return 0
}

// logOfExtreme takes a number like 1e-400, which float64 would turn into a
// forbidding zero, but programs with wider numbers write.
func logOfExtreme(word []byte) (float64, bool) {
	at := bytes.LastIndexAny(word, "eE")
	if at < 0 || len(word)-at < 4 {
		return 0, false
	}
	mantissa, ok := codec.ParseNumber(word[:at])
	exponent, whole := codec.ParseWhole(word[at+1:])
	if !ok || !whole || mantissa <= 0 || !numeric.IsFinite(mantissa) || math.Abs(exponent) < 300 || math.Abs(exponent) > 1e9 {
		return 0, false
	}
	return math.Log(mantissa) + exponent*math.Ln10, true
}

// mostUAICost keeps exp(±cost) a float64 of full precision.
const mostUAICost = 700

// WriteUAI writes a UAI model.
func WriteUAI(out *codec.Output, p *codec.Problem) error {
	l, constant, err := FactorsOf(p.Model)
	if err != nil {
		return err
	}
	logs := out.Format == codec.UAILog
	parts := 1.0
	if !logs {
		// A constant of any likely size fits, as several factors.
		parts = min(math.Ceil(math.Abs(constant)/mostUAICost), float64(len(l.Labels)+1<<10))
	}
	l.addConstant(constant, int(parts))
	if err := l.checkUAICosts(logs); err != nil {
		return err
	}
	out.KeptGrid = codec.GridInName(out.Name, len(l.Labels)) == l.grid

	out.Printf("MARKOV\n%d\n", len(l.Labels))
	for p, k := range l.Labels {
		out.Whole(k, separatorAt(p, len(l.Labels)))
	}
	out.Whole(len(l.Factors), '\n')
	for _, scope := range l.All() {
		out.Whole(len(scope), separatorAt(0, len(scope)+1))
		for i, p := range scope {
			out.Whole(int(p), separatorAt(i, len(scope)))
		}
	}
	for costs := range l.tables() {
		if err := out.Failure(); err != nil {
			return err
		}
		out.Text("\n")
		out.Whole(len(costs), '\n')
		for i, cost := range costs {
			entry := max(-cost, logOfZero)
			if !logs {
				entry = math.Exp(-cost)
			}
			out.Number(entry, separatorAt(i, len(costs)))
		}
	}
	return nil
}

// separatorAt returns what follows item i of the n on a line.
func separatorAt(i, n int) byte {
	if i == n-1 {
		return '\n'
	}
	return ' '
}

func (l *FactorList) checkUAICosts(logs bool) error {
	var largest, widest float64
	for costs := range l.tables() {
		low, high := math.Inf(1), math.Inf(-1)
		for _, cost := range costs {
			if numeric.IsFinite(cost) {
				low, high, largest = min(low, cost), max(high, cost), max(largest, math.Abs(cost))
			}
		}
		widest = max(widest, high-low)
	}
	const advice = "write logarithms, with the extension .LG or --to uai-lg"
	switch {
	case logs && largest >= -logOfZero:
		return codec.CannotHold(fmt.Sprintf("a cost of size %g would be read as infinite", largest))
	case !logs && largest > mostUAICost:
		return codec.CannotHold(fmt.Sprintf("a cost of size %g is too large for a probability in float64; %s", largest, advice))
	case !logs && widest > 0 && widest < 1e-6:
		return codec.CannotHold(fmt.Sprintf("costs that differ by %g at most would lose their digits as probabilities; %s", widest, advice))
	}
	return nil
}
