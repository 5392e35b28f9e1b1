package format

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/lsalab/lsalab/internal/nilcheck"
	"github.com/lsalab/lsalab/internal/npy"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/format/internal/codec"
)

// ReadLabels reads a labelling of m: one label a line in variable order, or all
// on one line, or a UAI result file, or a NumPy array. For a binary model it takes ±1 too, with −1
// as label 0.
func ReadLabels(path string, m lsa.Model) (lsa.Labels, error) {
	if nilcheck.IsNil(m) {
		return nil, errors.New("format: the model is nil")
	}
	in, err := codec.Load(path, codec.Limits{})
	if err != nil {
		return nil, err
	}
	x, err := readLabels(in.Data, m)
	return x, in.Locate(err)
}

func readLabels(data []byte, m lsa.Model) (lsa.Labels, error) {
	if npy.Is(data) {
		return readNumPyLabels(data, m)
	}
	text, err := codec.DecodeText(data)
	if err != nil {
		return nil, err
	}
	if isUAIResult(text) {
		return readUAIResult(text, m)
	}
	// Lists as Python, MATLAB and spreadsheets write them.
	text = bytes.Map(func(r rune) rune {
		if r == ',' || r == ';' || r == '[' || r == ']' || r == '"' {
			return ' '
		}
		return r
	}, text)
	s, n := codec.NewScanner(text), m.NumVariables()
	x := make(lsa.Labels, 0, s.Room(n, 2))
	found, zeros, minusOnes := 0, false, false
	for word := s.Word(); word != nil; word = s.Word() {
		if found++; found > n {
			continue
		}
		p := found - 1
		if v, _ := codec.ParseWhole(word); v == -1 && m.NumLabels(p) == 2 {
			x, minusOnes = append(x, 0), true
		} else {
			x = append(x, readLabel(s, word, m, p))
			zeros = zeros || x[p] == 0
		}
		if zeros && minusOnes {
			s.Failf("the labels mix 0 and -1, so they are neither 0/1 nor ±1")
		}
	}
	if s.Err == nil && found != n {
		return nil, wrongLabelCount(found, m)
	}
	if s.Err != nil {
		return nil, s.Err
	}
	return x, nil
}

// readNumPyLabels takes any shape, unless it is an image's and the model's is another.
func readNumPyLabels(data []byte, m lsa.Model) (lsa.Labels, error) {
	a, err := npy.Parse(data)
	if err != nil {
		return nil, err
	}
	want, isOne := codec.ShapeOf(m).Lengths(), func(length int) bool { return length == 1 }
	slices.Reverse(want)
	switch got := slices.DeleteFunc(slices.Clone(a.Shape), isOne); {
	case a.Len() != m.NumVariables():
		return nil, wrongLabelCount(a.Len(), m)
	case len(got) > 1 && want != nil && !slices.Equal(got, slices.DeleteFunc(slices.Clone(want), isOne)):
		return nil, fmt.Errorf("the array has the shape %s, but the model has %s", npy.Tuple(a.Shape), npy.Tuple(want))
	}
	values, err := a.Floats()
	if err != nil {
		return nil, err
	}
	x, spins := make(lsa.Labels, len(values)), !slices.Contains(values, 0)
	for p, v := range values {
		if spins && v == -1 && m.NumLabels(p) == 2 {
			continue
		}
		if !codec.IsIndexBelow(v, m.NumLabels(p)) {
			return nil, fmt.Errorf("the label of variable %d is %v, not a whole number in 0..%d", p, v, m.NumLabels(p)-1)
		}
		x[p] = int32(v)
	}
	return x, nil
}

func wrongLabelCount(found int, m lsa.Model) error {
	return fmt.Errorf("the file has %d labels, but the model has %d variables", found, m.NumVariables())
}

func readLabel(s *codec.Scanner, word []byte, m lsa.Model, p int) int32 {
	if v, ok := codec.ParseDigits(word); ok && v < int64(m.NumLabels(p)) {
		return int32(v)
	}
	return int32(s.Index(word, fmt.Sprintf("the label of variable %d", p), 0, m.NumLabels(p)))
}

// WriteLabels writes one label a line, atomically. A path that ends in .MPE or
// .MAP gets a UAI result file instead, and one that ends in .npy a vector of int32.
func WriteLabels(path string, x lsa.Labels) error {
	return codec.WriteTo(path, func(w io.Writer) error {
		if p := slices.IndexFunc(x, func(label int32) bool { return label < 0 }); p >= 0 {
			return fmt.Errorf("variable %d has the negative label %d", p, x[p])
		}
		out := codec.NewPrinter(w)
		switch _, extension := codec.SplitName(path); extension {
		case ".npy":
			return npy.Write(w, []int{len(x)}, x)
		case ".mpe", ".map":
			writeUAIResult(out, x)
		default:
			for _, label := range x {
				out.Whole(int(label), '\n')
			}
		}
		return out.Flush()
	})
}
