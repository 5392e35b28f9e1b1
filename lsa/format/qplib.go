package format

import (
	"bytes"
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"
)

// A QPLIB file has a value or an entry on each line, in a fixed order, and counts from 1.
// Its function is ½·Σ w·x_i·x_j + b'x + q, in which each entry is halved and counts once.

// qplibType is three letters, for the objective, the variables and the constraints.
var qplibType = regexp.MustCompile(`(?i)^[LDCQ][CBMIG][NBLDCQ]$`)

type qplibReader struct {
	entryList
	*scanner
	doubtful int // the first line whose remark starts with a numeral
}

// isQPLIB looks for the type and the sense, after the name.
func isQPLIB(text []byte) bool {
	r := qplibReader{scanner: newScanner(text[:min(len(text), 1<<16)])}
	r.skipName()
	return qplibType.Match(r.value("")) && r.readSense()
}

// skipName allows for a name, such as c, that the scanner takes for a comment.
func (r *qplibReader) skipName() {
	start := *r.scanner
	unnamed := qplibType.Match(r.value("")) && r.readSense()
	if *r.scanner = start; !unnamed {
		r.nextStatement()
	}
}

// fields returns the first n words of the next line. A remark may follow them. Numerals
// alone are no remark, but the sign of a wrong count.
func (r *qplibReader) fields(n int, what string) [][]byte {
	if !r.nextStatement() {
		r.failf("the file is truncated: it ends before %s", what)
	} else if len(r.words) > n && slices.ContainsFunc(r.words[n:], isWord) {
		if !isWord(r.words[n]) {
			r.doubtful = cmp.Or(r.doubtful, r.line)
		}
		r.words = r.words[:n]
	}
	if !r.lineHas(n, what) {
		return make([][]byte, n)
	}
	return r.words
}

// isWord tells a word of a remark from a numeral. It may be one such as "infinity", which also reads as a number.
func isWord(field []byte) bool {
	return !bytes.ContainsAny(field[:1], "0123456789+-.") || isName(string(field))
}

func (r *qplibReader) value(what string) []byte { return r.fields(1, what)[0] }

func (r *qplibReader) readSense() (ok bool) {
	sense := strings.ReplaceAll(strings.ToLower(string(r.value("minimize or maximize"))), "ise", "ize")
	r.maximize = sense == "maximize"
	return r.maximize || sense == "minimize"
}

func readQPLIB(in *input) (*Problem, error) {
	r := qplibReader{entryList: entryList{kind: statedEntries}, scanner: newScanner(in.text)}
	r.skipName()
	kind := strings.ToUpper(string(r.value("the problem's type")))
	switch {
	case !qplibType.MatchString(kind):
		r.failf("the problem's type is %s, not three letters such as QBN", quote(kind))
	case kind[1] != 'B':
		r.failf("the QPLIB type is %s, whose variables are not all binary; only unconstrained binary problems (QBN) are read", kind)
	case kind[2] != 'N' && kind[2] != 'B':
		r.failf("the QPLIB type is %s, which has constraints; only unconstrained binary problems (QBN) are read, so %s", kind, convertLP)
	case !r.readSense():
		r.failf("the sense is neither minimize nor maximize")
	case in.options.Maximize && !r.maximize:
		return nil, errors.New("--maximize does not apply: a qplib file records its sense, and this one says to minimise")
	}
	if r.err != nil {
		return nil, r.err
	}
	r.n = r.variables(r.value("the number of variables"), in.limits)
	if kind[0] != 'L' {
		r.readQuadratic(in.limits)
	}
	r.readLinear(in.limits)
	r.constant = r.finite(r.value("the constant"), "the constant")
	if r.value("the value for infinity"); r.err != nil {
		return nil, r.err
	}
	if r.doubtful > 0 {
		in.notef("line %d has a number after those that it needs, which was taken as the start of a remark", r.doubtful)
	}
	p, err := r.problem(in)
	if err != nil {
		return nil, err
	}
	p.Names = r.readNames(in.limits)
	return p, nil
}

// nextStatement is nextLine, past this format's comments that start with "!".
func (r *qplibReader) nextStatement() bool {
	for r.nextLine() {
		if r.words[0][0] != '!' {
			return true
		}
	}
	return false
}

func (r *qplibReader) readQuadratic(limits Limits) {
	declared := r.terms(r.value("the number of quadratic terms"), "quadratic terms", limits)
	r.reserve(r.scanner, declared)
	for len(r.entries) < declared && r.err == nil {
		r.fields(3, "i j w")
		r.readEntry(r.scanner, 1)
	}
	for k := range r.entries {
		r.entries[k].w /= 2
	}
}

// readExceptions reads a count, and that many lines of a variable and a word.
func (r *qplibReader) readExceptions(what string, limits Limits, take func(p int, word []byte)) {
	for left := r.terms(r.value("the number of "+what), what, limits); left > 0 && r.err == nil; left-- {
		fields := r.fields(2, "a variable and its value")
		if p := r.index(fields[0], "the variable", 1, r.n); r.err == nil {
			take(p, fields[1])
		}
	}
}

func (r *qplibReader) readLinear(limits Limits) {
	usual, given := r.finite(r.value("the default linear term"), "the default linear term"), map[int]bool{}
	r.readExceptions("linear terms", limits, func(p int, word []byte) {
		if given[p] {
			r.failf("variable %d has a second linear term", p+1)
		}
		given[p] = true
		r.entries = append(r.entries, entry{i: int32(p), j: int32(p), line: r.line, w: r.finite(word, "the value")})
	})
	r.check(r.checkUnusedVariables(limits))
	for p := 0; p < r.n && usual != 0 && r.err == nil; p++ {
		if !given[p] {
			r.entries = append(r.entries, entry{i: int32(p), j: int32(p), w: usual})
		}
	}
}

// readNames returns nil unless every variable has one. The starting values before them
// are optional, and no part of the function, so a fault there is none of the file's.
func (r *qplibReader) readNames(limits Limits) []string {
	for range 2 { // of the variables, and of their bounds' multipliers
		r.value("a default")
		r.readExceptions("starting values", limits, func(int, []byte) {})
	}
	names := make([]string, r.n)
	r.readExceptions("names", limits, func(p int, word []byte) { names[p] = string(word) })
	if r.err != nil || r.n == 0 || slices.Contains(names, "") {
		return nil
	}
	return names
}

func writeQPLIB(out *output, p *Problem) error {
	l, err := entriesOf(p.Model, entryList{maximize: p.Maximize})
	if err != nil {
		return err
	}
	sense := "minimize"
	if p.Maximize {
		sense = "maximize"
	}
	linear, quadratic := l.splitDiagonal()
	out.printf("lsalab\nQBN\n%s\n%d # variables\n%d # quadratic terms\n", sense, l.n, len(quadratic))
	for _, e := range quadratic {
		out.entry(int(e.j)+1, int(e.i)+1, 2*e.w, ' ')
	}
	out.printf("0 # default linear term\n%d # linear terms\n", l.n)
	for _, e := range linear {
		out.whole(int(e.i)+1, ' ')
		out.number(e.w, '\n')
	}
	out.number(l.constant, ' ')
	out.text("# constant\n1e308 # infinity\n0\n0\n0\n0\n0\n0\n") // no starting values, and no names
	return nil
}
