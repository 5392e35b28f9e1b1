package factorgraph

import (
	"fmt"
	"maps"
	"math"
	"os"
	"slices"

	"github.com/lsalab/lsalab/lsa/format/internal/codec"
)

// An evidence file is a count, and then that many pairs of a variable and its label.
// The 2010 and 2011 competitions put the number of such samples first.

// addEvidence forbids all but the observed labels.
func (l *FactorList) addEvidence(in *codec.Input) error {
	if in.Options.Evidence == "" {
		if beside := codec.Uncompressed(in.Name) + ".evid"; in.OnDisk && exists(beside) {
			in.Notef("the evidence in %s was not applied; pass it with --evidence (Options.Evidence)", beside)
		}
		return nil
	}
	file, err := codec.Load(in.Options.Evidence, in.Options.Limits)
	if err != nil {
		return fmt.Errorf("evidence: %w", err)
	}
	observed, restLine, err := readEvidence(file.Data, l.Labels)
	if err != nil {
		return fmt.Errorf("evidence: %w", file.Locate(err))
	}
	if restLine > 0 {
		in.Notef("only the first sample of evidence was applied; the rest of %s, from line %d, was skipped", file.Name, restLine)
	}
	shared := map[[2]int]int{}
	var entries int64
	for _, p := range slices.Sorted(maps.Keys(observed)) {
		key := [2]int{l.Labels[p], observed[p]}
		if _, ok := shared[key]; !ok {
			entries += int64(l.Labels[p])
			if err := codec.CheckTableSize(entries, in.Limits); err != nil {
				return fmt.Errorf("evidence: %w", err)
			}
			costs := slices.Repeat([]float64{math.Inf(1)}, l.Labels[p])
			costs[observed[p]] = 0
			shared[key] = l.AddFunction(ExplicitFunction, costs...)
		}
		l.AddFactor(shared[key], p)
	}
	return nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// lineLengths returns the number of words on each line that has any, and their sum.
func lineLengths(text []byte) (lengths []int, words int) {
	s, line := codec.NewScanner(text), 0
	for ; s.Word() != nil; words++ {
		if s.Line != line {
			lengths, line = append(lengths, 0), s.Line
		}
		lengths[len(lengths)-1]++
	}
	return lengths, words
}

// countsSamples reports whether the first number is that of the samples. Such a count stands
// alone on its line, and the next has an odd number of words: a count and any pairs.
func countsSamples(first float64, lengths []int, words int) bool {
	if first == 0 || len(lengths) < 2 {
		return false
	}
	if float64(words-1) == 2*first { // it could be a count of pairs too
		return lengths[0] == 1 && float64(len(lengths)-1) == first && !slices.ContainsFunc(lengths, func(n int) bool { return n%2 == 0 })
	}
	return lengths[0] == 1 && lengths[1]%2 == 1
}

// readEvidence returns the first sample, and the line at which more follows, or 0.
func readEvidence(data []byte, labels []int) (observed map[int]int, restLine int, err error) {
	text, err := codec.DecodeText(data)
	if err != nil {
		return nil, 0, err
	}
	s := codec.NewScanner(text)
	lengths, words := lineLengths(text)
	const what = "the number of observed variables"
	count := s.Count(s.NeedWord(what), what)
	ahead := *s
	next, _ := codec.ParseWhole(ahead.Word())
	if count == 1 && float64(words) == 2+2*next || countsSamples(count, lengths, words) {
		count, words = s.Count(s.Word(), what), words-1
	}
	if float64(words-1) < 2*count {
		s.Failf("%.0f observed variables need %.0f more numbers, but there are %d", count, 2*count, words-1)
	}
	observed = map[int]int{}
	for range s.Within(count, nil) {
		p := s.Index(s.Word(), "an observed variable", 0, len(labels))
		if s.Err != nil {
			break
		}
		label := s.Index(s.Word(), fmt.Sprintf("the label of variable %d", p), 0, labels[p])
		if before, ok := observed[p]; ok && before != label {
			s.Failf("variable %d is observed as both %d and %d", p, before, label)
		}
		observed[p] = label
	}
	if last := s.Line; s.Word() != nil {
		if restLine = s.Line; restLine == last {
			s.Failf("more numbers follow the %.0f observed variables on their line, so the count is wrong", count)
		}
	}
	return observed, restLine, s.Err
}
