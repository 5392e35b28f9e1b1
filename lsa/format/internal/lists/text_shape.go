package lists

import (
	"bytes"

	"github.com/lsalab/lsalab/lsa/format/internal/codec"
)

// TextShape is how the first lines of a file look.
type TextShape struct {
	Numbers   [3]int // on each line
	Negative  bool   // a number on the first line is
	Separated bool   // by commas or semicolons
}

// ShapeOfText looks at the first three lines.
func ShapeOfText(text []byte) (shape TextShape) {
	s := codec.NewScanner(text)
	for i := range shape.Numbers {
		if !s.NextLine() {
			break
		}
		for _, word := range s.Words {
			shape.Separated = shape.Separated || bytes.ContainsAny(word, ",;")
			if v, ok := codec.ParseNumber(word); ok {
				shape.Numbers[i]++
				shape.Negative = shape.Negative || i == 0 && v < 0
			}
		}
	}
	return shape
}

// Counted reports whether the file starts with "n m", and then any "i j w".
func (shape TextShape) Counted() bool {
	return shape.Numbers[0] == 2 && (shape.Numbers[1] == 3 || shape.Numbers[1] == 0 && !shape.Separated)
}
