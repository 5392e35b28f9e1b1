package triplets

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/format/internal/codec"
)

// Entry is "i j w" at a line of a file, with i and j counted from 0.
type Entry struct {
	I, J int32
	Line int
	W    float64
}

// List is a quadratic function as most text formats hold it, with the
// conventions in which they differ.
type List struct {
	N        int
	Entries  []Entry
	Constant float64

	Twice    bool // an entry off the diagonal stands for its mirror image too
	Spin     bool // the variables are ±1, and the diagonal holds the linear terms
	Cut      bool // an entry counts when its variables differ
	Maximize bool

	Kind  entryKind
	Title string // the header or the name that the file gives the entries
	// OneOfSeveral says that the file has other instances, to which its comments may belong.
	OneOfSeveral bool
}

// ReadEntry takes the current line as "i j w".
func (l *List) ReadEntry(s *codec.Scanner, base int) {
	if s.LineHas(3, "i j w") {
		l.Entries = append(l.Entries, Entry{
			I:    int32(s.Index(s.Words[0], "the first index", base, l.N)),
			J:    int32(s.Index(s.Words[1], "the second index", base, l.N)),
			Line: s.Line,
			W:    s.Finite(s.Words[2], "the value"),
		})
	}
}

// Reserve makes room for the entries that a header declares.
func (l *List) Reserve(s *codec.Scanner, declared int) {
	l.Entries = make([]Entry, 0, s.Room(declared, len("1 1 1\n")))
}

// FirstRepeat returns the earliest entry that is on the same pair of variables as
// one before it, either way round, and clashes with that one.
func (l *List) FirstRepeat(clash func(a, b Entry) bool) (earlier, later Entry, found bool) {
	pair := func(e Entry) int64 { return int64(min(e.I, e.J))<<32 | int64(max(e.I, e.J)) }
	sorted := slices.Clone(l.Entries)
	slices.SortFunc(sorted, func(a, b Entry) int { return cmp.Or(cmp.Compare(pair(a), pair(b)), a.Line-b.Line) })
	for k := 1; k < len(sorted); k++ {
		if a, b := sorted[k-1], sorted[k]; pair(a) == pair(b) && clash(a, b) && (!found || b.Line < later.Line) {
			earlier, later, found = a, b, true
		}
	}
	return earlier, later, found
}

// FirstMirrored returns the earliest two entries that give one pair both ways round.
func (l *List) FirstMirrored() (earlier, later Entry, found bool) {
	if !slices.ContainsFunc(l.Entries, func(e Entry) bool { return e.I < e.J }) ||
		!slices.ContainsFunc(l.Entries, func(e Entry) bool { return e.I > e.J }) {
		return earlier, later, false
	}
	return l.FirstRepeat(func(a, b Entry) bool { return a.I != b.I })
}

// noteMirrored warns of a full matrix where a triangle is expected, which is the usual
// way to be wrong by a factor of two.
func (l *List) noteMirrored(in *codec.Input) {
	a, b, found := l.FirstMirrored()
	if !found {
		return
	}
	which := fmt.Sprintf("lines %d and %d", a.Line, b.Line)
	if a.Line == 0 {
		which = "two elements"
	}
	in.Notef("%s give one pair both ways round, and were added up; each pair is expected once, "+
		"so a file that lists both triangles counts double", which)
}

func (l *List) noteLoop(in *codec.Input) {
	at := slices.IndexFunc(l.Entries, func(e Entry) bool { return e.I == e.J && (e.W != 0 || l.Kind != PlainEntries) })
	switch {
	case at < 0:
	case in.Format == codec.MaxCut:
		in.Notef("line %d joins a node to itself, which no cut counts; if the file is a matrix Q, its format is biqmac or orlib", l.Entries[at].Line)
	default:
		in.Notef("the entries on the diagonal join nodes to themselves, which no cut counts")
	}
}

// CheckUnusedVariables keeps a short file from declaring a huge model.
func (l *List) CheckUnusedVariables(limits codec.Limits) error {
	return codec.CheckUnused(int64(l.N)-2*int64(len(l.Entries)), "variables without an entry", limits)
}

// Problem settles what the entries mean, and builds their energy.
func (l *List) Problem(in *codec.Input) (*codec.Problem, error) {
	if err := l.CheckUnusedVariables(in.Limits); err != nil {
		return nil, err
	}
	if err := l.settleMeaning(in); err != nil {
		return nil, err
	}
	if err := l.applyComments(in); err != nil {
		return nil, err
	}
	if l.Twice || l.Cut || in.Format == codec.MaxCut {
		l.noteMirrored(in)
	}
	if l.Cut {
		l.noteLoop(in)
	}
	e, err := l.energy()
	if err != nil {
		return nil, err
	}
	return &codec.Problem{Model: e, Maximize: l.Maximize, Spin: l.Spin}, nil
}

func (l *List) energy() (*lsa.Energy, error) {
	sign := 1.0
	if l.Maximize {
		sign = -1
	}
	b := lsa.NewBuilder(l.N)
	b.Grow(len(l.Entries))
	b.AddConstant(sign * l.Constant)
	for _, e := range l.Entries {
		p, q, w := int(e.I), int(e.J), sign*e.W
		if l.Twice && p != q {
			w *= 2
		}
		switch {
		case math.IsInf(w, 0) && numeric.IsFinite(e.W):
			return nil, codec.LineError{Line: e.Line, Err: fmt.Errorf("twice the value %v overflows float64", e.W)}
		case l.Cut:
			b.AddPotts(p, q, w)
		case l.Spin && p == q:
			b.AddUnary(p, -w, w)
		case l.Spin:
			b.AddTable(p, q, w, -w, -w, w)
		default:
			b.AddProduct(p, q, w)
		}
	}
	return b.Build()
}
