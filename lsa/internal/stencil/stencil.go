// Package stencil holds the pairs of an energy on a grid or a volume as offsets,
// each with its weights, so that no pair names its variables.
package stencil

// Shape is the extent of a picture, whose Depth is 1, or of a volume.
// Variable x + Width·line lies on the line y + Height·z.
type Shape struct{ Width, Height, Depth int }

// Size returns the number of variables.
func (s Shape) Size() int { return s.Width * s.Height * s.Depth }

// NumLines returns the number of lines along x.
func (s Shape) NumLines() int { return s.Height * s.Depth }

// Offset leads from the first variable of a pair to the second.
type Offset struct{ X, Y, Z int }

// Arm has the weights w_pq of the products s_p s_q at one offset.
// A weight is 0 where there is no pair, as where q would lie outside.
type Arm struct {
	Offset
	// Step is q − p, which is positive.
	Step int
	// Lines has the weights by p's place in its line, and LineOf says which of them each
	// line takes. Equal lines are shared, so a constant weight and its borders need few.
	Lines  [][]float64
	LineOf []int32

	signs []Sign // that occur in each of Lines
}

// Line returns the weights of the pairs that start on a line. They must not be changed.
func (a *Arm) Line(line int) []float64 { return a.Lines[a.LineOf[line]] }

// Signs returns the kinds of pair that start on a line.
func (a *Arm) Signs(line int) Sign { return a.signs[a.LineOf[line]] }

// Sign is a set of the two kinds of pair.
type Sign uint8

// The kinds of pair.
const (
	Submodular   Sign = 1 << iota // w < 0
	Supermodular                  // w > 0
)

func signOf(w float64) Sign {
	switch {
	case w < 0:
		return Submodular
	case w > 0:
		return Supermodular
	}
	return 0
}

// Stencil is all the pairs of an energy. A [Draft] makes it, and it never changes.
type Stencil struct {
	Shape
	// Arms are in order of Step, and each has a pair.
	Arms []Arm
}

// Limits on the arms, beyond which a list of the pairs serves better.
const (
	maxArms     = 64
	cubeArms    = 13 // reach all the neighbours of a voxel, and are allowed however few the pairs
	maxSparsity = 16 // weights for each pair
)

// Suits reports whether s, which has that many pairs, is a good way to hold them.
func (s *Stencil) Suits(pairs int) bool {
	return len(s.Arms) <= cubeArms || len(s.Arms)*s.Size() <= maxSparsity*pairs
}
