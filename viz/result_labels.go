package viz

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/lsalab/lsalab/internal/spelling"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// run is a result with the label and the look that it has in a figure.
type run struct {
	*lsa.Result
	label string
	look  style.Look
	// key is the label without the seed. Runs with one key share a look and an entry in the legend.
	key string
}

var errNoResults = errors.New("there are no results to draw")

func runsOf(results []*lsa.Result) ([]run, error) {
	if len(results) == 0 {
		return nil, errNoResults
	}
	for i, res := range results {
		if res == nil {
			return nil, fmt.Errorf("result %d of %d is nil", i+1, len(results))
		}
	}
	runs, looks := make([]run, len(results)), new(style.LookBook)
	for i, res := range results {
		label, key := labelOf(i, results)
		runs[i] = run{Result: res, look: looks.Of(key, res.Method), label: label, key: key}
	}
	return runs, nil
}

// labelOf names result i, with the settings that tell it from other runs of its method.
func labelOf(i int, results []*lsa.Result) (label, key string) {
	res := results[i]
	var rivals []*lsa.Result
	place := 1
	for j, other := range results {
		if other.Method == res.Method && j != i {
			rivals = append(rivals, other)
			if j < i {
				place++
			}
		}
	}
	var details []string
	distinguish := func(detail string, same func(*lsa.Result) bool) {
		if slices.ContainsFunc(rivals, func(other *lsa.Result) bool { return !same(other) }) {
			details = append(details, detail)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(res.Params)) {
		distinguish(setting(key, res.Params[key]), func(other *lsa.Result) bool { return other.Params[key] == res.Params[key] })
	}
	settings := slices.Clone(details)
	distinguish(fmt.Sprintf("seed %d", res.Seed), func(other *lsa.Result) bool { return other.Seed == res.Seed })
	if slices.ContainsFunc(rivals, func(other *lsa.Result) bool { return other.Seed == res.Seed && maps.Equal(other.Params, res.Params) }) {
		details, settings = append(details, fmt.Sprintf("run %d", place)), append(settings, fmt.Sprintf("run %d", place))
	}
	return withDetails(spelling.Method(res.Method), details), withDetails(spelling.Method(res.Method), settings)
}

func withDetails(name string, details []string) string {
	if len(details) == 0 {
		return name
	}
	return name + " (" + strings.Join(details, ", ") + ")"
}

// setting writes a number with its name, as "α = 2", and a word alone, as "hamming".
func setting(name, value string) string {
	if v, err := strconv.ParseFloat(value, 64); err == nil {
		return style.Quantity(name) + " = " + style.Number(v, 6)
	}
	if value == "true" || value == "false" {
		return name + " = " + value
	}
	if strings.HasPrefix(value, "lsa.") && strings.HasSuffix(value, "Func") { // A function has no name but its type's.
		return "custom " + name
	}
	return value
}
