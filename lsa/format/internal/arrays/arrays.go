package arrays

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/internal/npy"
	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/format/internal/triplets"
)

// array is one of the arrays in a NumPy or MATLAB file.
type array struct {
	shape  []int
	values *npy.Array // nil unless they are numbers
	unread error      // why they are not, if a type is to blame
	// rows and columnStarts place the values of MATLAB's sparse matrices.
	rows, columnStarts *npy.Array
}

// arraySet reads arrays by name. Like a scanner it keeps the first fault, and from
// then on gives no numbers.
type arraySet struct {
	in     *codec.Input
	byName map[string]array
	used   map[string]bool
	err    error
}

func newArraySet(in *codec.Input) *arraySet {
	return &arraySet{in: in, byName: map[string]array{}, used: map[string]bool{}}
}

func (s *arraySet) check(name string, err error) {
	if err != nil && s.err == nil {
		s.err = fmt.Errorf("%s: %w", name, err)
	}
}

func (s *arraySet) failf(name, format string, args ...any) {
	s.check(name, fmt.Errorf(format, args...))
}

func (s *arraySet) has(name string) bool {
	_, ok := s.byName[name]
	return ok
}

func (s *arraySet) names() []string { return slices.Sorted(maps.Keys(s.byName)) }

// anyLength in a wanted shape stands for every length.
const anyLength = -1

// shaped reports whether an array of numbers has the wanted shape, and fails if not.
// A vector may be a row or a column, and an empty array has any shape without elements.
func (s *arraySet) shaped(name string, want ...int) bool {
	a, ok := s.byName[name]
	s.used[name] = true
	got := a.shape
	if len(want) == 1 && (len(got) == 0 || len(got) == 2 && min(got[0], got[1]) == 1) {
		got = []int{(&npy.Array{Shape: got}).Len()}
	}
	empty := slices.Contains(got, 0) && len(want) > 0 && want[0] <= 0
	switch {
	case !ok:
		s.failf(name, "it is missing; the file has %s", strings.Join(s.names(), ", "))
	case a.unread != nil:
		s.check(name, a.unread)
	case a.values == nil:
		s.failf(name, "it is not an array of real numbers")
	case !empty && !slices.EqualFunc(got, want, func(got, want int) bool { return got == want || want == anyLength }):
		s.failf(name, "its shape is %s, but must be %s", npy.Tuple(a.shape), strings.ReplaceAll(npy.Tuple(want), "-1", "any"))
	}
	return s.err == nil
}

// length returns an array's length along an axis, or 0 if it has no such axis.
func (s *arraySet) length(name string, axis int) int {
	if shape := s.byName[name].shape; axis < len(shape) {
		return shape[axis]
	}
	return 0
}

// stored returns the numbers that an array stores.
func (s *arraySet) stored(name string, a *npy.Array) []float64 {
	if s.check(name, codec.CheckTerms(a.Len(), "entries", s.in.Limits)); s.err != nil {
		return nil
	}
	values, err := a.Floats()
	if s.check(name, err); a.Rounds() {
		s.in.NoteRounded(name)
	}
	return values
}

// floats returns an array of the wanted shape, with the last index running fastest.
func (s *arraySet) floats(name string, want ...int) []float64 {
	if !s.shaped(name, want...) {
		return nil
	}
	var values []float64
	if a := s.byName[name]; a.rows == nil {
		values = s.stored(name, a.values)
	} else if entries := s.entries(name); s.err == nil {
		size := int64(a.shape[0]) * int64(a.shape[1])
		if s.check(name, codec.CheckUnused(size-int64(len(entries)), "zeros of a sparse matrix", s.in.Limits)); s.err != nil {
			return nil
		}
		values = make([]float64, size)
		for _, e := range entries {
			values[int(e.I)*a.shape[1]+int(e.J)] += e.W
		}
	}
	if at := slices.IndexFunc(values, math.IsNaN); at >= 0 {
		s.failf(name, "%s is NaN", s.place(name, at))
		return nil
	}
	return values
}

// base is the first index of the file's language.
func (s *arraySet) base() int {
	if s.in.Format == codec.MATLAB {
		return 1
	}
	return 0
}

// place names an element by its position among the floats.
func (s *arraySet) place(name string, at int) string {
	index := slices.Clone(s.byName[name].shape)
	for axis, length := range slices.Backward(index) {
		index[axis], at = at%length+s.base(), at/length
	}
	return "the element " + npy.Tuple(index)
}

// index takes the element at that position as one of n numbers, and counts it from 0.
func (s *arraySet) index(name string, at int, v float64, n int) int {
	base := s.base()
	if !codec.IsIndexBelow(v-float64(base), n) {
		s.failf(name, "%s is %v, not a whole number in %d..%d", s.place(name, at), v, base, base+n-1)
		return 0
	}
	return int(v) - base
}

// entries returns the elements of a matrix that are not zero.
func (s *arraySet) entries(name string) (entries []triplets.Entry) {
	a := s.byName[name]
	if len(a.shape) != 2 {
		s.failf(name, "its shape is %s, not a matrix's", npy.Tuple(a.shape))
		return nil
	}
	values := s.stored(name, a.values)
	if a.rows == nil {
		for k, w := range values {
			entries = appendEntry(entries, k/a.shape[1], k%a.shape[1], w)
		}
		return entries
	}
	starts, rows := s.stored(name, a.columnStarts), s.stored(name, a.rows)
	s.check(name, walkCompressed(starts, rows[:min(len(rows), len(values))], a.shape[1], a.shape[0], func(j, i, k int) {
		entries = appendEntry(entries, i, j, values[k])
	}))
	return entries
}

func appendEntry(entries []triplets.Entry, i, j int, w float64) []triplets.Entry {
	if w == 0 {
		return entries
	}
	return append(entries, triplets.Entry{I: int32(i), J: int32(j), W: w})
}

// walkCompressed visits the stored elements of a matrix of compressed rows or columns,
// of which there are lines, each of that length.
func walkCompressed(starts, indices []float64, lines, length int, visit func(line, index, k int)) error {
	if len(starts) != lines+1 || starts[0] != 0 {
		return fmt.Errorf("the sparse matrix is damaged: it needs %d starts of rows or columns, from 0", lines+1)
	}
	for line, end := range starts[1:] {
		if !codec.IsIndexBelow(end, len(indices)+1) || end < starts[line] {
			return fmt.Errorf("the sparse matrix is damaged: its starts do not rise within its %d entries", len(indices))
		}
		for k := int(starts[line]); k < int(end); k++ {
			if !codec.IsIndexBelow(indices[k], length) {
				return fmt.Errorf("the sparse matrix is damaged: it has the index %v, out of range 0..%d", indices[k], length-1)
			}
			visit(line, int(indices[k]), k)
		}
	}
	return nil
}

// side returns the number of rows of a square matrix.
func (s *arraySet) side(name string, shape []int) int {
	if len(shape) != 2 || shape[0] != shape[1] {
		s.failf(name, "its shape is %s, but Q must be a square matrix", npy.Tuple(shape))
		return 0
	}
	s.check(name, codec.CheckVariables(shape[0], s.in.Limits))
	return shape[0]
}

// matrixProblem finishes reading an n×n matrix Q.
func (s *arraySet) matrixProblem(name string, n int, entries []triplets.Entry) (*codec.Problem, error) {
	if at := slices.IndexFunc(entries, func(e triplets.Entry) bool { return !numeric.IsFinite(e.W) }); at >= 0 {
		e := entries[at]
		s.failf(name, "the element %s is %v, but must be finite", npy.Tuple([]int{int(e.I) + s.base(), int(e.J) + s.base()}), e.W)
	}
	if s.err != nil {
		return nil, s.err
	}
	l := triplets.List{N: n, Entries: entries, Maximize: s.in.Options.Maximize, Kind: triplets.PlainEntries, Title: name}
	return l.Problem(s.in)
}

// loneMatrix reads as Q the array that the user chose, or the only one of numbers.
func (s *arraySet) loneMatrix(chosen, layouts string) (*codec.Problem, error) {
	numeric := slices.DeleteFunc(s.names(), func(name string) bool { return s.byName[name].values == nil })
	switch {
	case chosen != "":
	case len(numeric) == 1:
		chosen = numeric[0]
	case len(s.byName) == 0:
		return nil, errors.New("the file holds no arrays")
	case len(s.byName) == 1 && s.byName[s.names()[0]].unread != nil:
		chosen = s.names()[0]
	case len(numeric) == 0:
		return nil, fmt.Errorf("no array holds real numbers; the file has %s", strings.Join(s.names(), ", "))
	default:
		return nil, fmt.Errorf("%w: the file has %s, and not %s; choose one matrix Q with --group (Options.Group)",
			codec.ErrAmbiguous, strings.Join(numeric, ", "), layouts)
	}
	a := s.byName[chosen]
	if a.values == nil {
		s.shaped(chosen)
	}
	n := s.side(chosen, a.shape)
	if s.err != nil {
		return nil, s.err
	}
	return s.matrixProblem(chosen, n, s.entries(chosen))
}

// noteUnused tells of arrays that a layout has no place for, such as a misspelt constant.
func (s *arraySet) noteUnused() {
	if unused := slices.DeleteFunc(s.names(), func(name string) bool { return s.used[name] }); len(unused) > 0 {
		s.in.Notef("these arrays were not read: %s", strings.Join(unused, ", "))
	}
}
