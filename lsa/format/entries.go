package format

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
)

// entry is "i j w" at a line of a file, with i and j counted from 0.
type entry struct {
	i, j int32
	line int
	w    float64
}

// entryList is a quadratic function as most text formats hold it, with the
// conventions in which they differ.
type entryList struct {
	n        int
	entries  []entry
	constant float64

	twice    bool // an entry off the diagonal stands for its mirror image too
	spin     bool // the variables are ±1, and the diagonal holds the linear terms
	cut      bool // an entry counts when its variables differ
	maximize bool

	kind  entryKind
	title string // the header or the name that the file gives the entries
	// oneOfSeveral says that the file has other instances, to which its comments may belong.
	oneOfSeveral bool
}

// readEntry takes the current line as "i j w".
func (l *entryList) readEntry(s *scanner, base int) {
	if s.lineHas(3, "i j w") {
		l.entries = append(l.entries, entry{
			i:    int32(s.index(s.words[0], "the first index", base, l.n)),
			j:    int32(s.index(s.words[1], "the second index", base, l.n)),
			line: s.line,
			w:    s.finite(s.words[2], "the value"),
		})
	}
}

// reserve makes room for the entries that a header declares.
func (l *entryList) reserve(s *scanner, declared int) {
	l.entries = make([]entry, 0, s.room(declared, len("1 1 1\n")))
}

// firstRepeat returns the earliest entry that is on the same pair of variables as
// one before it, either way round, and clashes with that one.
func (l *entryList) firstRepeat(clash func(a, b entry) bool) (earlier, later entry, found bool) {
	pair := func(e entry) int64 { return int64(min(e.i, e.j))<<32 | int64(max(e.i, e.j)) }
	sorted := slices.Clone(l.entries)
	slices.SortFunc(sorted, func(a, b entry) int { return cmp.Or(cmp.Compare(pair(a), pair(b)), a.line-b.line) })
	for k := 1; k < len(sorted); k++ {
		if a, b := sorted[k-1], sorted[k]; pair(a) == pair(b) && clash(a, b) && (!found || b.line < later.line) {
			earlier, later, found = a, b, true
		}
	}
	return earlier, later, found
}

// firstMirrored returns the earliest two entries that give one pair both ways round.
func (l *entryList) firstMirrored() (earlier, later entry, found bool) {
	if !slices.ContainsFunc(l.entries, func(e entry) bool { return e.i < e.j }) ||
		!slices.ContainsFunc(l.entries, func(e entry) bool { return e.i > e.j }) {
		return earlier, later, false
	}
	return l.firstRepeat(func(a, b entry) bool { return a.i != b.i })
}

// noteMirrored warns of a full matrix where a triangle is expected, which is the usual
// way to be wrong by a factor of two.
func (l *entryList) noteMirrored(in *input) {
	a, b, found := l.firstMirrored()
	if !found {
		return
	}
	which := fmt.Sprintf("lines %d and %d", a.line, b.line)
	if a.line == 0 {
		which = "two elements"
	}
	in.notef("%s give one pair both ways round, and were added up; each pair is expected once, "+
		"so a file that lists both triangles counts double", which)
}

func (l *entryList) noteLoop(in *input) {
	at := slices.IndexFunc(l.entries, func(e entry) bool { return e.i == e.j && (e.w != 0 || l.kind != plainEntries) })
	switch {
	case at < 0:
	case in.format == MaxCut:
		in.notef("line %d joins a node to itself, which no cut counts; if the file is a matrix Q, its format is biqmac or orlib", l.entries[at].line)
	default:
		in.notef("the entries on the diagonal join nodes to themselves, which no cut counts")
	}
}

func (l *entryList) checkUnusedVariables(limits Limits) error {
	return checkUnused(int64(l.n)-2*int64(len(l.entries)), "variables without an entry", limits)
}

func (l *entryList) problem(in *input) (*Problem, error) {
	if err := l.checkUnusedVariables(in.limits); err != nil {
		return nil, err
	}
	if err := l.settleMeaning(in); err != nil {
		return nil, err
	}
	if err := l.applyComments(in); err != nil {
		return nil, err
	}
	if l.twice || l.cut || in.format == MaxCut {
		l.noteMirrored(in)
	}
	if l.cut {
		l.noteLoop(in)
	}
	e, err := l.energy()
	if err != nil {
		return nil, err
	}
	return &Problem{Model: e, Maximize: l.maximize, Spin: l.spin}, nil
}

func (l *entryList) energy() (*lsa.Energy, error) {
	sign := 1.0
	if l.maximize {
		sign = -1
	}
	b := lsa.NewBuilder(l.n)
	b.Grow(len(l.entries))
	b.AddConstant(sign * l.constant)
	for _, e := range l.entries {
		p, q, w := int(e.i), int(e.j), sign*e.w
		if l.twice && p != q {
			w *= 2
		}
		switch {
		case math.IsInf(w, 0) && numeric.IsFinite(e.w):
			return nil, lineError{e.line, fmt.Errorf("twice the value %v overflows float64", e.w)}
		case l.cut:
			b.AddPotts(p, q, w)
		case l.spin && p == q:
			b.AddUnary(p, -w, w)
		case l.spin:
			b.AddTable(p, q, w, -w, -w, w)
		default:
			b.AddProduct(p, q, w)
		}
	}
	return b.Build()
}
