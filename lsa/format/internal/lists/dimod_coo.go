package lists

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/format/internal/triplets"
)

// dimod's COO form is lines "i j w" after an optional comment that gives the type of
// the variables. The numbers i and j are names: only those that occur are variables.

var vartypeComment = regexp.MustCompile(`(?i)^\s*#.*?vartype\s*[:=]\s*([\w.-]+)`)

// COOVartype returns the type that a comment at the top names, or "".
func COOVartype(text []byte) string {
	for line := range bytes.Lines(text) {
		if line = bytes.TrimSpace(line); len(line) > 0 && line[0] != '#' {
			break
		}
		if match := vartypeComment.FindSubmatch(codec.PlainText(line)); match != nil {
			return strings.TrimPrefix(strings.ToUpper(string(match[1])), "VARTYPE.") // as Python prints it
		}
	}
	return ""
}

func badVartype(vartype string) error {
	return fmt.Errorf("the vartype is %s, not BINARY or SPIN", codec.Quote(vartype))
}

func cooIsSpin(in *codec.Input) (bool, error) {
	spin := in.Format == codec.COOSpin
	switch vartype := COOVartype(in.Text); {
	case vartype == "" && in.Format == codec.Dimod && in.Options.Meaning == "":
		return false, codec.Ambiguous(`no line "# vartype=BINARY" or "# vartype=SPIN" comes first`, codec.COOBinary, codec.COOSpin)
	case vartype == "":
		return spin, nil
	case vartype != "SPIN" && vartype != "BINARY":
		return false, badVartype(vartype)
	case in.Format != codec.Dimod && vartype != vartypeName(spin):
		return false, fmt.Errorf("the file says vartype=%s, which is not %s", vartype, in.Format)
	default:
		return vartype == "SPIN", nil
	}
}

// ReadCOO reads dimod's COO form.
func ReadCOO(in *codec.Input) (*codec.Problem, error) {
	spin, err := cooIsSpin(in)
	if err != nil {
		return nil, err
	}
	const mostLabels = 1<<31 - 1
	s, l := codec.NewScanner(in.Text), triplets.List{N: mostLabels, Spin: spin, Maximize: in.Options.Maximize}
	if in.Format != codec.Dimod || COOVartype(in.Text) != "" {
		l.Kind = triplets.StatedEntries
	} else {
		l.Kind = triplets.PlainEntries
	}
	for s.NextLine() {
		l.ReadEntry(s, 0)
		s.Check(codec.CheckTerms(len(l.Entries), "entries", in.Limits))
	}
	if s.Err != nil {
		return nil, s.Err
	}
	labels := renumber(&l)
	if err := codec.CheckVariables(l.N, in.Limits); err != nil {
		return nil, err
	}
	p, err := l.Problem(in)
	if err != nil {
		return nil, err
	}
	if err = setJSONNames(p, labels); p.Names != nil {
		in.Notef("the file's numbers have gaps: the variables are the %d that occur, in rising order", l.N)
	}
	return p, err
}

// renumber closes the gaps between the variables that occur, and returns their old numbers.
func renumber(l *triplets.List) []json.RawMessage {
	position := map[int32]int32{}
	for _, e := range l.Entries {
		position[e.I], position[e.J] = 0, 0
	}
	labels := make([]json.RawMessage, len(position))
	for p, label := range slices.Sorted(maps.Keys(position)) {
		position[label], labels[p] = int32(p), strconv.AppendInt(nil, int64(label), 10)
	}
	for k := range l.Entries {
		e := &l.Entries[k]
		e.I, e.J = position[e.I], position[e.J]
	}
	l.N = len(labels)
	return labels
}

// risingNumbers returns the names as numbers, or nil if a COO file would not keep them in order.
func risingNumbers(names []string) []int {
	var numbers []int
	for p, name := range names {
		v, err := strconv.ParseInt(name, 10, 32)
		if err != nil || v < 0 || v == 1<<31-1 || p > 0 && int(v) <= numbers[p-1] {
			return nil
		}
		numbers = append(numbers, int(v))
	}
	return numbers
}

// WriteCOO writes dimod's COO form.
func WriteCOO(out *codec.Output, p *codec.Problem) error {
	l, err := triplets.Of(p.Model, triplets.List{Spin: out.Format == codec.COOSpin || out.Format == codec.Dimod && p.Spin})
	if err != nil {
		return err
	}
	l.MentionAll()
	numbers := risingNumbers(p.Names)
	out.KeptNames, out.KeptSpin = numbers != nil, l.Spin
	out.Printf("# vartype=%s\n", vartypeName(l.Spin))
	out.CommentConstant("#", l.Constant)
	for _, e := range l.Entries {
		i, j := int(e.I), int(e.J)
		if numbers != nil {
			i, j = numbers[i], numbers[j]
		}
		// dimod skips a line with an exponent, and says nothing.
		out.Printf("%d %d %s\n", i, j, strconv.FormatFloat(e.W, 'f', -1, 64))
	}
	return nil
}
