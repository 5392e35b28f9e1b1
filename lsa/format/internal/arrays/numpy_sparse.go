package arrays

import (
	"math"

	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/format/internal/triplets"
)

// readSciPyMatrix reads what scipy.sparse.save_npz writes.
func (s *arraySet) readSciPyMatrix() (*codec.Problem, error) {
	const name = "the sparse matrix"
	var shape []int
	for at, length := range s.floats("shape", anyLength) {
		shape = append(shape, s.index("shape", at, length, math.MaxInt32))
	}
	n := s.side(name, shape)
	var entries []triplets.Entry
	switch layout := s.byName["format"].values.Text(); layout {
	case "coo":
		entries = s.coordinateEntries(n)
	case "csr", "csc":
		entries = s.blockEntries(n, 1, 1, s.floats("data", anyLength))
		if layout == "csc" {
			for k, e := range entries {
				entries[k].I, entries[k].J = e.J, e.I
			}
		}
	case "bsr":
		entries = s.blockEntries(n, s.length("data", 1), s.length("data", 2), s.floats("data", anyLength, anyLength, anyLength))
	case "dia":
		entries = s.diagonalEntries(n)
	default:
		s.failf("format", "it is %s, not csr, csc, coo, bsr or dia", codec.Quote(layout))
	}
	return s.matrixProblem(name, n, entries)
}

func (s *arraySet) coordinateEntries(n int) (entries []triplets.Entry) {
	data := s.floats("data", anyLength)
	rows, columns := s.floats("row", len(data)), s.floats("col", len(data))
	for k := 0; k < len(data) && s.err == nil; k++ {
		entries = appendEntry(entries, s.index("row", k, rows[k], n), s.index("col", k, columns[k], n), data[k])
	}
	return entries
}

// blockEntries reads compressed rows of blocks of that height and width.
func (s *arraySet) blockEntries(n, height, width int, data []float64) (entries []triplets.Entry) {
	if height == 0 || width == 0 || n%height != 0 || n%width != 0 {
		s.failf("data", "blocks of %d×%d do not tile a matrix of side %d", height, width, n)
		return nil
	}
	size := height * width
	starts, columns := s.floats("indptr", anyLength), s.floats("indices", len(data)/size)
	s.check("indptr and indices", walkCompressed(starts, columns, n/height, n/width, func(row, column, k int) {
		for at, w := range data[k*size:][:size] {
			entries = appendEntry(entries, row*height+at/width, column*width+at%width, w)
		}
	}))
	return entries
}

// diagonalEntries reads a row of data for each diagonal, with an element for each column.
func (s *arraySet) diagonalEntries(n int) (entries []triplets.Entry) {
	offsets := s.floats("offsets", anyLength)
	data, width := s.floats("data", len(offsets), anyLength), s.length("data", 1)
	for at, w := range data {
		offset, j := offsets[at/width], at%width
		if offset != math.Trunc(offset) {
			s.failf("offsets", "%v is not a whole number", offset)
		}
		if i := float64(j) - offset; j < n && codec.IsIndexBelow(i, n) {
			entries = appendEntry(entries, int(i), j, w)
		}
	}
	return entries
}
