package lists

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/format/internal/triplets"
)

// A Matrix Market file holds Q, and the function is x'Qx. A symmetric one stores a
// triangle, so its entries off the diagonal count twice.

// MatrixMarketBanner returns the words of the banner in lower case, or nil.
func MatrixMarketBanner(text []byte) []string {
	line, _, _ := bytes.Cut(bytes.TrimLeft(text, " \t\n"), []byte("\n"))
	if !bytes.HasPrefix(line, []byte("%")) {
		return nil
	}
	words := strings.Fields(strings.ToLower(string(bytes.TrimLeft(codec.PlainText(line), "%"))))
	if len(words) == 0 || words[0] != "matrixmarket" {
		return nil
	}
	return words
}

// ReadMatrixMarket reads a Matrix Market file.
func ReadMatrixMarket(in *codec.Input) (*codec.Problem, error) {
	banner := MatrixMarketBanner(in.Text)
	if len(banner) != 5 || banner[1] != "matrix" {
		return nil, codec.LineError{Line: 1, Err: errors.New(`expected a banner like "%%MatrixMarket matrix coordinate real general"`)}
	}
	for i, known := range [][]string{{"coordinate", "array"}, {"real", "double", "integer", "unsigned-integer", "pattern"}, {"general", "symmetric"}} {
		if word := banner[2+i]; !slices.Contains(known, word) {
			return nil, codec.LineError{Line: 1, Err: fmt.Errorf("the matrix is %s, but Q must be one of: %s", codec.Quote(word), strings.Join(known, ", "))}
		}
	}
	s, l := in.FirstLine(), triplets.List{Twice: banner[4] == "symmetric", Maximize: in.Options.Maximize, Kind: triplets.PlainEntries}
	if banner[2] == "array" {
		readArray(&l, s, in.Limits)
	} else {
		readCoordinates(&l, s, in.Limits, banner[3] == "pattern")
	}
	if s.Err != nil {
		return nil, s.Err
	}
	return l.Problem(in)
}

func readSquareSize(l *triplets.List, s *codec.Scanner, limits codec.Limits) {
	l.N = s.Variables(s.Words[0], limits)
	if columns := s.Variables(s.Words[1], limits); columns != l.N {
		s.Failf("the matrix is %d×%d, but Q must be square", l.N, columns)
	}
}

func readCoordinates(l *triplets.List, s *codec.Scanner, limits codec.Limits, pattern bool) {
	if !s.LineHas(3, "ROWS COLUMNS ENTRIES") {
		return
	}
	readSquareSize(l, s, limits)
	declared := s.Terms(s.Words[2], "entries", limits)
	l.Reserve(s, declared)
	for one := []byte("1"); s.NextLine(); {
		if pattern && s.LineHas(2, "i j") {
			s.Words = append(s.Words, one)
		}
		l.ReadEntry(s, 1)
	}
	s.CheckCount(declared, len(l.Entries), "entries")
}

// readArray reads column by column, from the diagonal down if Q is symmetric.
func readArray(l *triplets.List, s *codec.Scanner, limits codec.Limits) {
	if !s.LineHas(2, "ROWS COLUMNS") {
		return
	}
	readSquareSize(l, s, limits)
	size := float64(l.N) * float64(l.N)
	if l.Twice {
		size = (size + float64(l.N)) / 2
	}
	declared, found := s.Within(size, codec.CheckTerms(size, "entries", limits)), 0
	var i, j int32
	for word := s.Word(); word != nil; word = s.Word() {
		found++
		if w := s.Finite(word, "the value"); w != 0 && found <= declared {
			l.Entries = append(l.Entries, triplets.Entry{I: i, J: j, Line: s.Line, W: w})
		}
		if i++; int(i) == l.N {
			i, j = 0, j+1
			if l.Twice {
				i = j
			}
		}
	}
	s.CheckCount(declared, found, "entries")
}

// WriteMatrixMarket writes a Matrix Market file.
func WriteMatrixMarket(out *codec.Output, p *codec.Problem) error {
	l, err := triplets.Of(p.Model, triplets.List{})
	if err != nil {
		return err
	}
	out.Text("%%MatrixMarket matrix coordinate real general\n% minimise x'Qx over x in {0,1}\n")
	out.CommentConstant("%", l.Constant)
	out.Printf("%d %[1]d %d\n", l.N, len(l.Entries))
	triplets.Print(out, l.Entries, 1, ' ')
	return nil
}
