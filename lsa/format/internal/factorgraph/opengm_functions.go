package factorgraph

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/format/internal/h5"
)

func (r *openGMReader) readFunctions(id, count uint64) error {
	if count == 0 {
		return nil
	}
	t, ok := openGMTypes[id]
	if !ok {
		name, known := unsupportedOpenGMTypes[id]
		if !known {
			name = "unknown"
		}
		return fmt.Errorf("%s functions are not supported; save the model with explicit functions", name)
	}
	if err := codec.CheckTerms(float64(count)+float64(len(r.functions)), "functions", r.limits); err != nil {
		return err
	}
	object, ok := r.group["function-id-"+strconv.FormatUint(id, 10)]
	if !ok {
		return errors.New("the header declares functions, but their group is missing")
	}
	group, err := object.Members()
	if err != nil {
		return err
	}
	indices, err := r.counts(group, "indices")
	if err != nil {
		return err
	}
	values, err := r.vector(group, "values")
	if err != nil {
		return err
	}
	if count > indices.Len() {
		return fmt.Errorf("the header declares %d functions, but there are only %d indices", count, indices.Len())
	}
	r.functions, r.shapeAt = slices.Grow(r.functions, int(count)), slices.Grow(r.shapeAt, int(count))
	r.shapes = slices.Grow(r.shapes, int(indices.Len()))
	from := len(r.values)
	r.values, r.rounded = values.AppendFloats(r.values), r.rounded || values.Rounds()
	end := len(r.values)
	if at := slices.IndexFunc(r.values[from:], math.IsNaN); at >= 0 {
		return fmt.Errorf("value %d is NaN", at)
	}
	for i := range count {
		size, err := r.readFunction(t, indices, from, end)
		if err != nil {
			return fmt.Errorf("function %d: %w", i, err)
		}
		from += size
	}
	if indices.Len() > 0 || from < end {
		return fmt.Errorf("%d indices and %d values are left after the %d functions that the header declares", indices.Len(), end-from, count)
	}
	return nil
}

// readFunction takes the values from r.values[from:end], and returns how many.
func (r *openGMReader) readFunction(t openGMType, indices *h5.Counts, from, end int) (int, error) {
	order := uint64(2)
	if !t.pairwise && indices.Len() > 0 {
		order = indices.Next()
	}
	if order > indices.Len() {
		return 0, errors.New("the indices end within its shape")
	}
	entries := 1.0
	for range order {
		k := indices.Next()
		if k == 0 || k > uint64(r.limits.Labels) {
			return 0, codec.CheckLabels(k, r.limits)
		}
		r.shapes, entries = append(r.shapes, int32(k)), entries*float64(k)
	}
	size := t.values
	if t.kind == ExplicitFunction {
		if entries > float64(r.limits.TableSize) {
			return 0, codec.CheckTableSize(entries, r.limits)
		}
		size = int(entries)
	}
	if size > end-from {
		return 0, fmt.Errorf("it needs %d values, but only %d are left", size, end-from)
	}
	r.shapeAt = append(r.shapeAt, int32(len(r.shapes)))
	if t.pairwise && size == 1 {
		r.AddFunction(t.kind, math.Inf(1), r.values[from]) // not truncated
		return size, nil
	}
	if t.kind == ExplicitFunction {
		reverseAxes(r.values[from:from+size], r.shapes[len(r.shapes)-int(order):])
	}
	r.functions = append(r.functions, function{kind: t.kind, size: int32(size), from: from})
	return size, nil
}

// reverseAxes reorders a table from its first axis running fastest to its last.
func reverseAxes(table []float64, shape []int32) {
	if len(shape) < 2 {
		return
	}
	if len(table) == 4 && shape[0] == 2 && shape[1] == 2 {
		table[1], table[2] = table[2], table[1]
		return
	}
	shape = slices.DeleteFunc(slices.Clone(shape), func(k int32) bool { return k == 1 })
	for from, cost := range slices.Clone(table) {
		to := 0
		for _, k := range shape {
			to, from = to*int(k)+from%int(k), from/int(k)
		}
		table[to] = cost
	}
}
