package arrays

import (
	"errors"
	"slices"

	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/format/internal/matfile"
	"github.com/lsalab/lsalab/lsa/format/internal/triplets"
)

// A MAT-file holds a lone matrix Q, or an energy in one of three layouts, which are
// told by their variables' names. They may be the fields of a struct.

// ReadMATLAB reads a MAT-file.
func ReadMATLAB(in *codec.Input) (*codec.Problem, error) {
	most := in.Limits.MostUnpacked(len(in.Data))
	variables, err := matfile.Parse(in.Data, most)
	if errors.Is(err, matfile.ErrTooLarge) {
		return nil, codec.TooManyBytes(most)
	} else if err != nil {
		return nil, err
	}
	chosen := in.Options.Group
	if at := slices.IndexFunc(variables, func(v matfile.Variable) bool { return v.Name == chosen && v.Fields != nil }); at >= 0 {
		variables, chosen = variables[at].Fields, ""
	} else if len(variables) == 1 && variables[0].Fields != nil {
		variables = variables[0].Fields
	}
	s := newArraySet(in)
	for _, v := range variables {
		s.byName[v.Name] = array{shape: v.Shape, values: v.Values, rows: v.Rows, columnStarts: v.ColumnStarts}
	}
	switch {
	case chosen != "":
	case s.has("UE") || s.has("PE"):
		return s.readTableRows()
	case s.has("U") && s.has("M"):
		return s.readProductRows()
	case s.has("D") && s.has("E") && s.has("W"):
		return s.readNumberedPairs()
	}
	return s.loneMatrix(chosen, "UE and PE, or C, U and M, or D, E and W")
}

// readTableRows reads the layout of the LSA authors: UE is 2×n, and PE has rows of
// i, j, e00, e01, e10, e11.
func (s *arraySet) readTableRows() (*codec.Problem, error) {
	rows := s.floats("UE", 2, s.length("UE", 1))
	n := len(rows) / 2
	a := &pairwiseArrays{labels: 2, unaries: make([]float64, 0, 2*n)}
	for p := range n {
		a.unaries = append(a.unaries, rows[p], rows[n+p])
	}
	a.tables, a.shape = s.readPairs(a, "PE", 6), s.readShape("gridSize", n)
	return s.pairwiseProblem(a)
}

// readProductRows reads C + Σ U_p·s_p + Σ w·s_p·s_q, over the rows p, q, w of M.
func (s *arraySet) readProductRows() (*codec.Problem, error) {
	a := s.readUnaries("U", true)
	a.tables = productTables(s.readPairs(a, "M", 3), 4)
	a.constant, a.shape = s.scalar("C"), s.readShape("gridSize", a.numVariables())
	return s.pairwiseProblem(a)
}

// readNumberedPairs reads the unaries D, and a matrix E whose entries number the tables in W.
func (s *arraySet) readNumberedPairs() (*codec.Problem, error) {
	a := s.readUnaries("D", false)
	n, size := a.numVariables(), a.labels*a.labels
	tables := s.floats("W", anyLength, a.labels, a.labels)
	if !s.shaped("E", n, n) {
		return nil, s.err
	}
	l := triplets.List{Entries: s.entries("E")}
	if expanded := float64(len(l.Entries)) * float64(size); expanded > float64(len(tables)) {
		s.check("W", codec.CheckTableSize(expanded, s.in.Limits))
	}
	for _, e := range l.Entries {
		if !codec.IsIndexBelow(e.W-1, len(tables)/size) {
			s.failf("E", "the element (%d, %d) is %v, but W has the tables 1..%d", e.I+1, e.J+1, e.W, len(tables)/size)
		}
		if s.err != nil {
			return nil, s.err
		}
		a.pairs, a.tables = append(a.pairs, e.I, e.J), append(a.tables, tables[(int(e.W)-1)*size:][:size]...)
	}
	if e, _, found := l.FirstMirrored(); found {
		s.in.Notef("E has both (%d, %d) and (%[2]d, %[1]d), and their tables were added up", e.I+1, e.J+1)
	}
	if a.shape = s.readShape("gridSize", n); !s.has("gridSize") {
		a.shape.Grid = codec.GridInName(s.in.Name, n)
	}
	return s.pairwiseProblem(a)
}

// WriteMATLAB writes a MAT-file.
func WriteMATLAB(out *codec.Output, p *codec.Problem) error {
	e, err := triplets.Unconstrained(p.Model)
	if err != nil {
		return err
	}
	n, m := e.NumVariables(), e.NumPairs()
	unaries, pairs := make([]float64, 2*n), make([]float64, 6*m)
	for p := range n {
		unaries[2*p+1] = e.Unary(p)
	}
	if n > 0 {
		unaries[0], unaries[1] = e.Constant(), e.Constant()+unaries[1]
	} else if err := out.DropConstant(e.Constant()); err != nil {
		return err
	}
	row := 0
	for t := range e.Pairs() {
		pairs[row], pairs[m+row], pairs[5*m+row] = float64(t.P+1), float64(t.Q+1), t.W
		row++
	}
	matrices := []matfile.Matrix{{Name: "UE", Rows: 2, Columns: n, Values: unaries}, {Name: "PE", Rows: m, Columns: 6, Values: pairs}}
	shape, lengths := codec.ShapeOf(e), []float64(nil)
	for _, length := range shape.Lengths() {
		lengths = append(lengths, float64(length))
	}
	if lengths != nil {
		matrices = append(matrices, matfile.Matrix{Name: "gridSize", Rows: 1, Columns: len(lengths), Values: lengths})
	}
	if len(lengths) == 3 {
		matrices = append(matrices, matfile.Matrix{Name: "spacing", Rows: 1, Columns: 3, Values: shape.Volume.Spacing[:]})
	}
	out.KeptGrid, out.KeptVolume = true, true
	return matfile.Write(out.W, matrices...)
}
