package format

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
)

// A UAI file is a stream of words: MARKOV or BAYES, the labels of each variable, the
// variables of each factor, and then each factor's table, the last variable fastest.

// logOfZero stands for −Inf in a .LG file, as C++ streams do not read "-inf".
const logOfZero = -1e38

type uaiReader struct {
	factorList
	*scanner
	limits Limits
	logs   bool
}

func readUAI(in *input) (*Problem, error) {
	r := uaiReader{scanner: newScanner(in.text), limits: in.limits, logs: in.format == UAILog}
	if kind := r.word(); !r.startsWith("MARKOV") && !r.startsWith("BAYES") {
		r.failf("the file starts with %s, not MARKOV or BAYES", quote(kind))
	}
	r.labels = r.labelCounts(r.variables(r.needWord("the number of variables"), r.limits), r.limits)
	r.readScopes()
	r.readTables()
	if extra := r.word(); extra != nil {
		r.failf("%s follows the last of the %d tables that the header declares", quote(extra), len(r.factors))
	}
	if r.err != nil {
		return nil, r.err
	}
	if !r.logs && in.options.Format == "" && in.extension() != ".uai" {
		in.notef("the tables were read as probabilities; if they are logarithms, pass --format uai-lg")
	}
	if err := r.addEvidence(in); err != nil {
		return nil, err
	}
	r.grid = gridInName(in.name, len(r.labels))
	return r.problem(false, in.limits)
}

// labelCounts reads the number of labels of each of n variables.
func (s *scanner) labelCounts(n int, limits Limits) []int {
	labels := make([]int, 0, s.room(n, len("2 ")))
	for p := 0; p < n && s.err == nil; p++ {
		k := s.count(s.needWord("each variable has its number of labels"), "a number of labels")
		if err := checkLabels(k, limits); err != nil {
			s.failf("variable %d: %w", p, err)
		}
		labels = append(labels, s.within(k, nil))
	}
	return labels
}

// readScope adds the variables of factor i to the scopes, and returns them.
func (l *factorList) readScope(s *scanner, i, order int, missing string) []int32 {
	from := len(l.scopes)
	for k := 0; k < order && s.err == nil; k++ {
		l.scopes = append(l.scopes, int32(s.index(s.needWord(missing), "a factor's variable", 0, len(l.labels))))
	}
	if p, twice := repeated(l.scopes[from:]); twice {
		s.failf("factor %d lists variable %d twice", i, p)
	}
	return l.scopes[from:]
}

func (r *uaiReader) readScopes() {
	count := r.terms(r.needWord("the number of factors"), "factors", r.limits)
	r.factors = make([]factor, 0, r.room(count, len("1 0 2 1 1 ")))
	const missing = "each factor has its variables"
	for i := 0; i < count && r.err == nil; i++ {
		order := r.index(r.needWord(missing), "a factor's number of variables", 0, len(r.labels)+1)
		r.readScope(r.scanner, i, order, missing)
		r.factors = append(r.factors, factor{function: int32(i), order: int32(order)})
	}
}

func (r *uaiReader) readTables() {
	if r.err != nil {
		return
	}
	const missing = "each factor has its table"
	r.functions = make([]function, 0, len(r.factors))
	for id, scope := range r.all() {
		want := r.tableSize(scope)
		if got := r.count(r.needWord(missing), "the size of a table"); got != want {
			r.failf("table %d declares %.0f entries, but its variables have %.0f labellings", id, got, want)
		}
		size := r.within(want, checkTableSize(want, r.limits))
		r.functions = append(r.functions, function{size: int32(size), from: len(r.values)})
		r.values = slices.Grow(r.values, r.room(size, len("1 ")))
		for k := 0; k < size && r.err == nil; k++ {
			r.values = append(r.values, r.cost(r.needWord(missing)))
		}
		if r.err != nil {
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
	switch v := r.number(word, "a table's entry"); {
	case math.IsInf(v, 1):
		r.failf("a table's entry is infinite, so the energy has no minimum")
	case r.logs && v <= logOfZero:
		return math.Inf(1)
	case r.logs:
		return 0 - v
	case v < 0:
		r.failf("a table's entry is %v, but a probability is not negative; for logarithms use the extension .LG or --format uai-lg", v)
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
	mantissa, ok := parseNumber(word[:at])
	exponent, whole := parseWhole(word[at+1:])
	if !ok || !whole || mantissa <= 0 || !numeric.IsFinite(mantissa) || math.Abs(exponent) < 300 || math.Abs(exponent) > 1e9 {
		return 0, false
	}
	return math.Log(mantissa) + exponent*math.Ln10, true
}

// mostUAICost keeps exp(±cost) a float64 of full precision.
const mostUAICost = 700

func writeUAI(out *output, p *Problem) error {
	l, constant, err := factorsOf(p.Model)
	if err != nil {
		return err
	}
	logs := out.format == UAILog
	parts := 1.0
	if !logs {
		// A constant of any likely size fits, as several factors.
		parts = min(math.Ceil(math.Abs(constant)/mostUAICost), float64(len(l.labels)+1<<10))
	}
	l.addConstant(constant, int(parts))
	if err := l.checkUAICosts(logs); err != nil {
		return err
	}
	out.keptGrid = gridInName(out.name, len(l.labels)) == l.grid

	out.printf("MARKOV\n%d\n", len(l.labels))
	for p, k := range l.labels {
		out.whole(k, separatorAt(p, len(l.labels)))
	}
	out.whole(len(l.factors), '\n')
	for _, scope := range l.all() {
		out.whole(len(scope), separatorAt(0, len(scope)+1))
		for i, p := range scope {
			out.whole(int(p), separatorAt(i, len(scope)))
		}
	}
	for costs := range l.tables() {
		if err := out.failure(); err != nil {
			return err
		}
		out.text("\n")
		out.whole(len(costs), '\n')
		for i, cost := range costs {
			entry := max(-cost, logOfZero)
			if !logs {
				entry = math.Exp(-cost)
			}
			out.number(entry, separatorAt(i, len(costs)))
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

func (l *factorList) checkUAICosts(logs bool) error {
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
		return cannotHold(fmt.Sprintf("a cost of size %g would be read as infinite", largest))
	case !logs && largest > mostUAICost:
		return cannotHold(fmt.Sprintf("a cost of size %g is too large for a probability in float64; %s", largest, advice))
	case !logs && widest > 0 && widest < 1e-6:
		return cannotHold(fmt.Sprintf("costs that differ by %g at most would lose their digits as probabilities; %s", widest, advice))
	}
	return nil
}
