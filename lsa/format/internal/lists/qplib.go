package lists

import (
	"bytes"
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/format/internal/triplets"
)

// A QPLIB file has a value or an entry on each line, in a fixed order, and counts from 1.
// Its function is ½·Σ w·x_i·x_j + b'x + q, in which each entry is halved and counts once.

// qplibType is three letters, for the objective, the variables and the constraints.
var qplibType = regexp.MustCompile(`(?i)^[LDCQ][CBMIG][NBLDCQ]$`)

type qplibReader struct {
	triplets.List
	*codec.Scanner
	doubtful int // the first line whose remark starts with a numeral
}

// IsQPLIB looks for the type and the sense, after the name.
func IsQPLIB(text []byte) bool {
	r := qplibReader{Scanner: codec.NewScanner(text[:min(len(text), 1<<16)])}
	r.skipName()
	return qplibType.Match(r.value("")) && r.readSense()
}

// skipName allows for a name, such as c, that the scanner takes for a comment.
func (r *qplibReader) skipName() {
	start := *r.Scanner
	unnamed := qplibType.Match(r.value("")) && r.readSense()
	if *r.Scanner = start; !unnamed {
		r.nextStatement()
	}
}

// fields returns the first n words of the next line. A remark may follow them. Numerals
// alone are no remark, but the sign of a wrong count.
func (r *qplibReader) fields(n int, what string) [][]byte {
	if !r.nextStatement() {
		r.Failf("the file is truncated: it ends before %s", what)
	} else if len(r.Words) > n && slices.ContainsFunc(r.Words[n:], isWord) {
		if !isWord(r.Words[n]) {
			r.doubtful = cmp.Or(r.doubtful, r.Line)
		}
		r.Words = r.Words[:n]
	}
	if !r.LineHas(n, what) {
		return make([][]byte, n)
	}
	return r.Words
}

// isWord tells a word of a remark from a numeral. It may be one such as "infinity", which also reads as a number.
func isWord(field []byte) bool {
	return !bytes.ContainsAny(field[:1], "0123456789+-.") || codec.IsName(string(field))
}

func (r *qplibReader) value(what string) []byte { return r.fields(1, what)[0] }

func (r *qplibReader) readSense() (ok bool) {
	sense := strings.ReplaceAll(strings.ToLower(string(r.value("minimize or maximize"))), "ise", "ize")
	r.Maximize = sense == "maximize"
	return r.Maximize || sense == "minimize"
}

// ReadQPLIB reads an unconstrained binary problem of QPLIB.
func ReadQPLIB(in *codec.Input) (*codec.Problem, error) {
	r := qplibReader{List: triplets.List{Kind: triplets.StatedEntries}, Scanner: codec.NewScanner(in.Text)}
	r.skipName()
	kind := strings.ToUpper(string(r.value("the problem's type")))
	switch {
	case !qplibType.MatchString(kind):
		r.Failf("the problem's type is %s, not three letters such as QBN", codec.Quote(kind))
	case kind[1] != 'B':
		r.Failf("the QPLIB type is %s, whose variables are not all binary; only unconstrained binary problems (QBN) are read", kind)
	case kind[2] != 'N' && kind[2] != 'B':
		r.Failf("the QPLIB type is %s, which has constraints; only unconstrained binary problems (QBN) are read, so %s", kind, codec.ConvertLP)
	case !r.readSense():
		r.Failf("the sense is neither minimize nor maximize")
	case in.Options.Maximize && !r.Maximize:
		return nil, errors.New("--maximize does not apply: a qplib file records its sense, and this one says to minimise")
	}
	if r.Err != nil {
		return nil, r.Err
	}
	r.N = r.Variables(r.value("the number of variables"), in.Limits)
	if kind[0] != 'L' {
		r.readQuadratic(in.Limits)
	}
	r.readLinear(in.Limits)
	r.Constant = r.Finite(r.value("the constant"), "the constant")
	if r.value("the value for infinity"); r.Err != nil {
		return nil, r.Err
	}
	if r.doubtful > 0 {
		in.Notef("line %d has a number after those that it needs, which was taken as the start of a remark", r.doubtful)
	}
	p, err := r.Problem(in)
	if err != nil {
		return nil, err
	}
	p.Names = r.readNames(in.Limits)
	return p, nil
}

// nextStatement is nextLine, past this format's comments that start with "!".
func (r *qplibReader) nextStatement() bool {
	for r.NextLine() {
		if r.Words[0][0] != '!' {
			return true
		}
	}
	return false
}

func (r *qplibReader) readQuadratic(limits codec.Limits) {
	declared := r.Terms(r.value("the number of quadratic terms"), "quadratic terms", limits)
	r.Reserve(r.Scanner, declared)
	for len(r.Entries) < declared && r.Err == nil {
		r.fields(3, "i j w")
		r.ReadEntry(r.Scanner, 1)
	}
	for k := range r.Entries {
		r.Entries[k].W /= 2
	}
}

// readExceptions reads a count, and that many lines of a variable and a word.
func (r *qplibReader) readExceptions(what string, limits codec.Limits, take func(p int, word []byte)) {
	for left := r.Terms(r.value("the number of "+what), what, limits); left > 0 && r.Err == nil; left-- {
		fields := r.fields(2, "a variable and its value")
		if p := r.Index(fields[0], "the variable", 1, r.N); r.Err == nil {
			take(p, fields[1])
		}
	}
}

func (r *qplibReader) readLinear(limits codec.Limits) {
	usual, given := r.Finite(r.value("the default linear term"), "the default linear term"), map[int]bool{}
	r.readExceptions("linear terms", limits, func(p int, word []byte) {
		if given[p] {
			r.Failf("variable %d has a second linear term", p+1)
		}
		given[p] = true
		r.Entries = append(r.Entries, triplets.Entry{I: int32(p), J: int32(p), Line: r.Line, W: r.Finite(word, "the value")})
	})
	r.Check(r.CheckUnusedVariables(limits))
	for p := 0; p < r.N && usual != 0 && r.Err == nil; p++ {
		if !given[p] {
			r.Entries = append(r.Entries, triplets.Entry{I: int32(p), J: int32(p), W: usual})
		}
	}
}

// readNames returns nil unless every variable has one. The starting values before them
// are optional, and no part of the function, so a fault there is none of the file's.
func (r *qplibReader) readNames(limits codec.Limits) []string {
	for range 2 { // of the variables, and of their bounds' multipliers
		r.value("a default")
		r.readExceptions("starting values", limits, func(int, []byte) {})
	}
	names := make([]string, r.N)
	r.readExceptions("names", limits, func(p int, word []byte) { names[p] = string(word) })
	if r.Err != nil || r.N == 0 || slices.Contains(names, "") {
		return nil
	}
	return names
}

// WriteQPLIB writes an unconstrained binary problem of QPLIB.
func WriteQPLIB(out *codec.Output, p *codec.Problem) error {
	l, err := triplets.Of(p.Model, triplets.List{Maximize: p.Maximize})
	if err != nil {
		return err
	}
	sense := "minimize"
	if p.Maximize {
		sense = "maximize"
	}
	linear, quadratic := l.SplitDiagonal()
	out.Printf("lsalab\nQBN\n%s\n%d # variables\n%d # quadratic terms\n", sense, l.N, len(quadratic))
	for _, e := range quadratic {
		out.Entry(int(e.J)+1, int(e.I)+1, 2*e.W, ' ')
	}
	out.Printf("0 # default linear term\n%d # linear terms\n", l.N)
	for _, e := range linear {
		out.Whole(int(e.I)+1, ' ')
		out.Number(e.W, '\n')
	}
	out.Number(l.Constant, ' ')
	out.Text("# constant\n1e308 # infinity\n0\n0\n0\n0\n0\n0\n") // no starting values, and no names
	return nil
}
