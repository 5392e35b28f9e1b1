// Package frames makes the columns of gota's data frames, and reads and writes frames as CSV.
package frames

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"strconv"

	"github.com/go-gota/gota/series"

	"github.com/lsalab/lsalab/study/internal/list"
)

// Column has a value for each row.
func Column[Row any, Value int | float64 | bool | string](name string, rows []Row, get func(Row) Value) series.Series {
	kinds := map[reflect.Kind]series.Type{reflect.Int: series.Int, reflect.Float64: series.Float, reflect.Bool: series.Bool, reflect.String: series.String}
	return series.New(list.Map(rows, get), kinds[reflect.TypeFor[Value]().Kind()], name)
}

// Whole is a column of integers that can be absent.
func Whole[Row any](name string, rows []Row, get func(Row) float64) series.Series {
	return series.New(list.Map(rows, func(row Row) string { return strconv.FormatFloat(get(row), 'f', 0, 64) }), series.Int, name)
}

// Seeds is the column "seed". It holds text if a seed is too large for gota's integers.
func Seeds[Row any](rows []Row, seed func(Row) uint64) series.Series {
	if slices.ContainsFunc(rows, func(row Row) bool { return seed(row) > math.MaxInt }) {
		return Column("seed", rows, func(row Row) string { return strconv.FormatUint(seed(row), 10) })
	}
	return Column("seed", rows, func(row Row) int { return int(seed(row)) })
}

// TextOrNumbers holds numbers if all the values are numbers or empty.
func TextOrNumbers(name string, values []string) series.Series {
	numbers := make([]float64, len(values))
	for i, text := range values {
		var err error
		if numbers[i], err = strconv.ParseFloat(cmp.Or(text, "NaN"), 64); err != nil {
			return series.New(values, series.String, name)
		}
	}
	return series.New(numbers, series.Float, name)
}

// Insert leaves that many columns after the new one, and prefixes its name if it is taken.
func Insert(columns []series.Series, after int, prefix string, column series.Series) []series.Series {
	for slices.ContainsFunc(columns, func(other series.Series) bool { return other.Name == column.Name }) {
		column.Name = prefix + column.Name
	}
	return slices.Insert(columns, len(columns)-after, column)
}
