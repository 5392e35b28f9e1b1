package format

import (
	"fmt"
	"math"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/format/internal/sheets"
	"github.com/lsalab/lsalab/lsa/format/internal/triplets"
)

// FromFrame returns the energy constant + Σ w·x_i·x_j over the rows of a frame with
// the columns i, j and w. Indices count from 0, and the highest is the last variable.
// The columns may have the other names that a CSV list may, such as row, col and value.
func FromFrame(frame dataframe.DataFrame, constant float64) (*lsa.Energy, error) {
	if frame.Err != nil {
		return nil, fmt.Errorf("format: the frame has an error: %w", frame.Err)
	}
	var columns [3][]float64
	for k, names := range [][]string{sheets.FirstIndexNames, sheets.SecondIndexNames, sheets.ValueNames} {
		at := sheets.ColumnNamed(frame.Names(), names)
		if at < 0 {
			return nil, fmt.Errorf("format: the frame has the columns %q, but needs i, j and w", frame.Names())
		}
		columns[k] = frame.Col(frame.Names()[at]).Float()
	}
	limits, _ := codec.Limits{}.WithDefaults() // the defaults are valid
	n := 0
	for row, w := range columns[2] {
		i, j := columns[0][row], columns[1][row]
		if !(min(i, j) >= 0 && max(i, j) < float64(limits.Variables)) || i != math.Trunc(i) || j != math.Trunc(j) {
			return nil, fmt.Errorf("format: row %d of the frame has the indices %v and %v, not whole numbers in 0..%d", row, i, j, limits.Variables-1)
		}
		if math.IsNaN(w) {
			return nil, fmt.Errorf("format: row %d of the frame has no number for w", row)
		}
		n = max(n, int(max(i, j))+1)
	}
	b := lsa.NewBuilder(n)
	b.AddConstant(constant)
	for row, w := range columns[2] {
		b.AddProduct(int(columns[0][row]), int(columns[1][row]), w)
	}
	return b.Build()
}

// ToFrame returns the columns i, j and w, with i ≤ j, and the constant with
// E(x) = constant + Σ w·x_i·x_j. Each variable is in some row. It refuses hard constraints.
func ToFrame(e *lsa.Energy) (frame dataframe.DataFrame, constant float64, err error) {
	l, err := triplets.Of(e, triplets.List{})
	if err != nil {
		return frame, 0, fmt.Errorf("format: %w", err)
	}
	l.MentionAll()
	i, j, w := make([]int, len(l.Entries)), make([]int, len(l.Entries)), make([]float64, len(l.Entries))
	for row, t := range l.Entries {
		i[row], j[row], w[row] = int(t.I), int(t.J), t.W
	}
	frame = dataframe.New(series.New(i, series.Int, "i"), series.New(j, series.Int, "j"), series.New(w, series.Float, "w"))
	return frame, l.Constant, frame.Err
}
