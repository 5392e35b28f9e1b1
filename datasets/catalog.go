package datasets

import (
	"fmt"
	"math"
	"os"
	"path"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
)

// Catalog lists the files under [Dir] and then the synthetic sets, one row an
// instance. [Rows] turns any selection of its rows into refs. The columns are:
//
//	name           what Open takes
//	set            a file's folder, or the synthetic set
//	synthetic      true or false
//	variables      the size
//	labels         the most that a variable has
//	width, height  the grid's shape
//	pairs          the number of pairwise terms
//	supermodular   their supermodular share, from 0 to 1
//	best_known     the lowest energy on record
//	annealing      the published energy of simulated annealing
//	seed, sigma, lambda_curv, density
//	               the parts of a synthetic name
//	error          why a file does not open, or ""
//	lower_bound    the highest lower bound on record
//
// What is unknown is NaN. Each file is read once: its summary is kept in the
// user's cache folder until its size or time changes.
func Catalog() dataframe.DataFrame {
	var entries []entry
	for _, file := range oneFileEach(slices.DeleteFunc(dataFiles(), dataFile.isLabelledArray), dataFile.characterInFolder) {
		entries = append(entries, entry{ref: file.ref(""), set: path.Dir(file.name), stamp: stampOf(file.path)})
	}
	for _, r := range listedRecipes() {
		entries = append(entries, entry{ref: r.ref(), set: r.set.name, recipe: &r})
	}
	// A few at a time, since each holds a whole model in memory.
	slots := make(chan struct{}, min(runtime.GOMAXPROCS(0), 8))
	var workers sync.WaitGroup
	for i := range entries {
		slots <- struct{}{}
		workers.Go(func() {
			e := &entries[i]
			if e.recipe != nil && e.recipe.set.summarize != nil {
				e.summary, e.err = e.recipe.set.summarize(*e.recipe)
			} else {
				e.summary, e.err = cachedSummary(e.ref, e.stamp)
			}
			<-slots
		})
	}
	workers.Wait()
	return catalogFrame(entries)
}

// isLabelledArray is true of the fetched pictures and masks that would open as square matrices.
func (f dataFile) isLabelledArray() bool {
	return strings.HasPrefix(f.name, "octa/") && formatExtension(f.path) == ".npy"
}

// entry is a row of the catalogue.
type entry struct {
	ref        Ref
	set, stamp string
	recipe     *recipe
	summary
	err error
}

func stampOf(file string) string {
	info, err := os.Stat(file)
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(info.Size(), info.ModTime().UnixNano())
}

func catalogFrame(entries []entry) dataframe.DataFrame {
	var columns []series.Series
	// gota takes a missing whole number only as text.
	text := func(name string, kind series.Type, value func(entry) string) {
		columns = append(columns, series.New(mapped(entries, value), kind, name))
	}
	count := func(name string, value func(entry) (n int, known bool)) {
		text(name, series.Int, func(e entry) string {
			if n, known := value(e); known {
				return strconv.Itoa(n)
			}
			return "NaN"
		})
	}
	number := func(name string, value func(entry) *float64) {
		columns = append(columns, series.New(mapped(entries, func(e entry) float64 { return valueOr(value(e), math.NaN()) }), series.Float, name))
	}
	text("name", series.String, func(e entry) string { return e.ref.name })
	text("set", series.String, func(e entry) string { return e.set })
	text("synthetic", series.Bool, func(e entry) string { return strconv.FormatBool(e.recipe != nil || e.Synthetic) })
	count("variables", func(e entry) (int, bool) { return e.Variables, e.err == nil })
	count("labels", func(e entry) (int, bool) { return e.Labels, e.err == nil })
	count("width", func(e entry) (int, bool) { return e.Grid.Width, !e.Grid.IsZero() })
	count("height", func(e entry) (int, bool) { return e.Grid.Height, !e.Grid.IsZero() })
	count("pairs", func(e entry) (int, bool) { return valueOr(e.Pairs, 0), e.Pairs != nil })
	number("supermodular", func(e entry) *float64 { return e.Supermodular })
	number("best_known", func(e entry) *float64 { return e.BestKnown })
	number("annealing", func(e entry) *float64 { return e.Annealing })
	count("seed", func(e entry) (int, bool) { return valueOr(e.recipe, recipe{}).seed, e.recipe != nil })
	for _, name := range parameterNames() {
		number(name, func(e entry) *float64 {
			if e.recipe == nil || e.recipe.set.parameter != name {
				return nil
			}
			return &e.recipe.parameter
		})
	}
	text("error", series.String, func(e entry) string {
		if e.err == nil {
			return ""
		}
		return e.err.Error()
	})
	number("lower_bound", func(e entry) *float64 { return e.LowerBound })
	return dataframe.New(columns...)
}

func parameterNames() []string {
	var names []string
	for _, set := range syntheticSets {
		if set.parameter != "" && !slices.Contains(names, set.parameter) {
			names = append(names, set.parameter)
		}
	}
	return names
}

func mapped[T string | float64](entries []entry, value func(entry) T) []T {
	values := make([]T, len(entries))
	for i, e := range entries {
		values[i] = value(e)
	}
	return values
}

func valueOr[T int | float64 | recipe](given *T, fallback T) T {
	if given == nil {
		return fallback
	}
	return *given
}
