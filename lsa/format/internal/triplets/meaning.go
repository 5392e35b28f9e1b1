package triplets

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/lsa/format/internal/codec"
)

// entryKind says how far a file settles the meaning of its entries.
type entryKind uint8

// The kinds of entries.
const (
	conventionalEntries entryKind = iota // the format has a meaning, which the user may replace
	PlainEntries                         // a bare matrix or list, by default a QUBO
	StatedEntries                        // the file itself states the meaning
)

func (l *List) meaning() codec.Meaning {
	switch {
	case l.Cut:
		return codec.AsMaxCut
	case l.Spin:
		return codec.AsSpins
	}
	return codec.AsQUBO
}

// settleMeaning applies the user's choice, or warns if one seems to be needed.
func (l *List) settleMeaning(in *codec.Input) error {
	chosen := in.Options.Meaning
	switch {
	case chosen == "" && l.Kind == PlainEntries:
		l.suggestMeaning(in)
		return nil
	case chosen == "" || chosen == l.meaning():
		return nil
	case l.Kind == StatedEntries:
		return in.MeaningIsStated()
	case l.Cut:
		l.Maximize = in.Options.Maximize
	}
	l.Cut, l.Spin = chosen == codec.AsMaxCut, chosen == codec.AsSpins
	switch {
	case l.Cut:
		if l.Kind == PlainEntries && !l.Twice && l.isSymmetric() {
			l.Entries = slices.DeleteFunc(l.Entries, func(e Entry) bool { return e.I > e.J })
			in.Notef("every edge is given both ways round, and was counted once")
		}
		l.Twice, l.Maximize = false, true
	case l.Spin && (l.Twice || l.isSymmetric()):
		in.Notef("the matrix J is symmetric and the function is s'Js, so each coupling counts twice; for a sum over i < j, give one triangle of a general matrix")
	}
	return nil
}

// isSymmetric reports whether there are entries above the diagonal, and those below mirror them.
func (l *List) isSymmetric() bool {
	var upper, lower []Entry
	for _, e := range l.Entries {
		if e.I < e.J && e.W != 0 {
			upper = append(upper, Entry{I: e.I, J: e.J, W: e.W})
		} else if e.I > e.J && e.W != 0 {
			lower = append(lower, Entry{I: e.J, J: e.I, W: e.W})
		}
	}
	if len(upper) == 0 || len(upper) != len(lower) {
		return false
	}
	order := func(a, b Entry) int {
		return cmp.Or(cmp.Compare(a.I, b.I), cmp.Compare(a.J, b.J), cmp.Compare(a.W, b.W))
	}
	slices.SortFunc(upper, order)
	slices.SortFunc(lower, order)
	return slices.Equal(upper, lower)
}

// These find a word that digits or underscores may join to others.
var (
	spinWord  = regexp.MustCompile(`(?:^|\PL)((?i:ising|spins?|couplings?)|J_?ij)(?:\PL|$)|(?:^|[a-z] )(J)(?: |$)`)
	graphWord = regexp.MustCompile(`(?i)(?:^|\PL)(graph|edges?|edgelist|adj|adjacency|max-?cut|gset|pattern|source\W+target)(?:\PL|$)`)
	quboWord  = regexp.MustCompile(`(?i)qubo|x'Qx`)
)

func (l *List) suggestMeaning(in *codec.Input) {
	words := []string{l.Title}
	for _, c := range in.Comments {
		words = append(words, c.Text)
	}
	text := strings.Join(words, "\n")
	const asGraph, asSpins, asQUBO = "for its maximum cut pass --meaning maxcut", "for variables of ±1 pass --meaning spins",
		"it was read as a QUBO over 0 and 1 (Options.Meaning)"
	linear := slices.ContainsFunc(l.Entries, func(e Entry) bool { return e.I == e.J && e.W != 0 })
	switch spin, graph := spinWord.FindStringSubmatch(text), graphWord.FindStringSubmatch(text); {
	case quboWord.MatchString(text):
	case spin != nil:
		in.Notef("%q suggests an Ising model, but %s; %s", spin[1]+spin[2], asQUBO, asSpins)
	case graph != nil:
		in.Notef("%q suggests a graph, but %s; %s", graph[1], asQUBO, asGraph)
	case !linear && slices.ContainsFunc(l.Entries, func(e Entry) bool { return e.W != 0 }):
		in.Notef("the diagonal is empty, as in a graph or an Ising model, but %s; %s, and %s", asQUBO, asGraph, asSpins)
	}
}
