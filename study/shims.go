package study

import (
	"github.com/go-gota/gota/series"
	"github.com/lsalab/lsalab/internal/plural"
	"github.com/lsalab/lsalab/study/internal/frames"
	"github.com/lsalab/lsalab/study/internal/list"
)

func distinct[Row any, Key comparable](rows []Row, key func(Row) Key) []Key {
	return list.Distinct(rows, key)
}

func countIf[Row any](rows []Row, holds func(Row) bool) int { return list.Count(rows, holds) }

func columnOf[Row any, Value int | float64 | bool | string](name string, rows []Row, get func(Row) Value) series.Series {
	return frames.Column(name, rows, get)
}

func seedColumn[Row any](rows []Row, seed func(Row) uint64) series.Series {
	return frames.Seeds(rows, seed)
}

var count, someOf = plural.Count, list.Some
