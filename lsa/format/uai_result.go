package format

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/format/internal/codec"
)

// A UAI result file is the word MPE or MAP, and then the number of variables and
// their labels. An anytime solver adds better results, each after the word -BEGIN-.
// The 2010 and 2011 competitions put the number of evidence samples first.

func isUAIResult(text []byte) bool {
	first := codec.NewScanner(text).Word()
	return bytes.EqualFold(first, []byte("MPE")) || bytes.EqualFold(first, []byte("MAP"))
}

// readUAIResult returns the last result.
func readUAIResult(text []byte, m lsa.Model) (lsa.Labels, error) {
	s, n := codec.NewScanner(text), m.NumVariables()
	s.Word()
	last, words := *s, 0
	for word := s.Word(); word != nil; word = s.Word() {
		if words++; string(word) == "-BEGIN-" {
			last, words = *s, 0
		}
	}
	s = &last
	count := s.Count(s.NeedWord("the number of variables"), "the number of variables")
	if count == 1 && words == n+2 {
		count, words = s.Count(s.Word(), "the number of variables"), words-1
	}
	if count != float64(n) {
		s.Failf("the result is for %.0f variables, but the model has %d", count, n)
	}
	if s.CheckCount(n, words-1, "labels"); s.Err != nil {
		return nil, s.Err
	}
	x := make(lsa.Labels, n)
	for p := range x {
		x[p] = readLabel(s, s.Word(), m, p)
	}
	if s.Err != nil {
		return nil, s.Err
	}
	return x, nil
}

func writeUAIResult(out codec.Printer, x lsa.Labels) {
	out.Printf("MPE\n%d", len(x))
	for _, label := range x {
		out.Printf(" %d", label)
	}
	out.Text("\n")
}

// WriteEvidence writes a UAI evidence file, atomically. The map gives the label of
// each observed variable.
func WriteEvidence(path string, observed map[int]int32) error {
	return codec.WriteTo(path, func(w io.Writer) error {
		out := codec.NewPrinter(w)
		out.Printf("%d", len(observed))
		for _, p := range slices.Sorted(maps.Keys(observed)) {
			if p < 0 || observed[p] < 0 {
				return fmt.Errorf("variable %d is observed as %d, but neither can be negative", p, observed[p])
			}
			out.Printf(" %d %d", p, observed[p])
		}
		out.Text("\n")
		return out.Flush()
	})
}
