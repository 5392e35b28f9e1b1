package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/study/internal/render"
)

var absent = math.NaN()

// numberCell has no ± if bar is NaN.
func numberCell(v, bar float64, decimals int) render.Cell {
	cell := render.Cell{Text: fixed(v, decimals), Rounded: &[2]float64{v, bar}}
	if !math.IsNaN(bar) {
		cell.Bar = fixed(bar, decimals)
	}
	return cell
}

// pCell is bold below the level.
func pCell(p, level float64) render.Cell {
	cell := render.Cell{Text: fixed(p, 3)}
	if p < 0.001 {
		cell.Text = "<0.001"
	}
	if p < level {
		cell.Place = render.Best
	}
	return cell
}

// placesOf marks the lowest of the losses and the second lowest, each with those
// within the tolerance of it. NaN takes no place.
func placesOf(losses []float64, tolerance float64) []int {
	places := make([]int, len(losses))
	for _, place := range []int{render.Best, render.Second} {
		least := math.NaN()
		for i, loss := range losses {
			if places[i] == 0 && (loss < least || math.IsNaN(least)) {
				least = loss
			}
		}
		for i, loss := range losses {
			if places[i] == 0 && loss-least <= tolerance {
				places[i] = place
			}
		}
	}
	return places
}

// visibleTie keeps two entries that look different from both being bold.
func visibleTie(tolerance float64, decimals int) float64 {
	return min(tolerance, math.Pow10(-decimals)/2)
}

// gapDecimals is fewDecimals, or more where a gap beyond the tolerance would read as zero.
func gapDecimals(values []float64, tolerance float64) int {
	decimals := fewDecimals(values, tolerance)
	for _, v := range values {
		for v > tolerance && decimals < 10 && v <= math.Pow10(-decimals)/2 {
			decimals++
		}
	}
	return decimals
}

// fewDecimals gives a typical value three digits, and whole numbers no decimals.
func fewDecimals(values []float64, tolerance float64) int {
	var sizes []float64
	for _, v := range values {
		if numeric.IsFinite(v) && math.Abs(v) > tolerance {
			sizes = append(sizes, math.Abs(v))
		}
	}
	if !slices.ContainsFunc(values, func(v float64) bool { return numeric.IsFinite(v) && v != math.Trunc(v) }) {
		return 0
	} else if len(sizes) == 0 {
		return 3
	}
	slices.Sort(sizes)
	return max(0, 2-int(math.Floor(math.Log10(sizes[len(sizes)/2]))))
}

func significant(v float64, digits int) string {
	switch {
	case math.IsNaN(v):
		return render.Absent
	case math.IsInf(v, 0):
		return strings.NewReplacer("+Inf", "∞", "Inf", "∞").Replace(fmt.Sprint(v))
	}
	return strconv.FormatFloat(v, 'g', digits, 64)
}

// fixed rounds to that many decimals, or to significant digits where decimals
// would be too many or too few to read.
func fixed(v float64, decimals int) string {
	if !(math.Abs(v) < 1e15) || decimals > 10 {
		return significant(v, 7)
	}
	text := strconv.FormatFloat(v, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// decimalsFor gives at least two decimals and four digits, and more until values
// that differ by more than the tolerance look different.
func decimalsFor(values []float64, tolerance float64) int {
	finite := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !numeric.IsFinite(v) })
	slices.Sort(finite)
	decimals := 2
	if n := len(finite); n > 0 {
		if largest := max(-finite[0], finite[n-1]); largest > tolerance {
			decimals = max(2, 3-int(math.Floor(math.Log10(largest))))
		}
	}
	for i := 1; i < len(finite); i++ {
		for decimals <= 10 && finite[i]-finite[i-1] > tolerance && fixed(finite[i], decimals) == fixed(finite[i-1], decimals) {
			decimals++
		}
	}
	return decimals
}

// formatSeconds gives two decimals as the paper does, and two digits at the least.
func formatSeconds(s float64) string {
	if s > 0 && s < 0.1 {
		return fixed(s, 1-int(math.Floor(math.Log10(s))))
	}
	return fixed(s, 2)
}
