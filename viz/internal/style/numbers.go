package style

import (
	"cmp"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/lsalab/lsalab/internal/spelling"
	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/viz/internal/canvas"
)

// Drawable leaves out NaN and infinities, and values whose differences overflow.
func Drawable(v float64) bool { return math.Abs(v) < 1e300 }

// Number writes v with at most the given significant digits, as a paper would.
func Number(v float64, digits int) string {
	s := strconv.FormatFloat(v+0, 'g', digits, 64)
	if mantissa, exponent, ok := strings.Cut(s, "e"); ok {
		power, _ := strconv.Atoi(exponent)
		switch rounded, _ := strconv.ParseFloat(s, 64); {
		case power > 0 && power < max(7, digits):
			s = strconv.FormatFloat(rounded, 'f', 0, 64)
		case mantissa == "1" || mantissa == "-1":
			s = mantissa + "0" + canvas.Superscript(power)
		default:
			s = mantissa + "×10" + canvas.Superscript(power)
		}
	}
	if s == "-0" {
		return "0"
	}
	return strings.NewReplacer("-", "−", "+Inf", "∞", "Inf", "∞").Replace(s)
}

// Quantity turns the name of a column or a setting into a label.
func Quantity(name string) string {
	return cmp.Or(spelling.Symbols[name], summary.Names[name], quantities[name], name)
}

var quantities = map[string]string{
	"lambda": "λ", "sigma": "σ", "lambda_curv": "λ_curv", "lambda_reg": "λ_reg",
}

// Decimal writes v with that many decimals and a true minus sign.
func Decimal(v float64, decimals int) string {
	s := strconv.FormatFloat(v, 'f', decimals, 64)
	if strings.Trim(s, "-0.") == "" {
		return strings.TrimPrefix(s, "-")
	}
	return strings.Replace(s, "-", "−", 1)
}

// TimeText has at least two digits.
func TimeText(d time.Duration) string {
	decimals := 1 - int(math.Floor(math.Log10(max(d.Seconds(), 1e-5))))
	return Decimal(d.Seconds(), max(decimals, 0)) + " s"
}

// EnergyText has two decimals, as published energies do, or four digits if that is more.
func EnergyText(energy float64) string {
	switch size := math.Abs(energy); {
	case math.IsInf(energy, 1):
		return "infeasible"
	case size >= 10 && size < 1e10:
		return "E = " + Decimal(energy, 2)
	case size < 10:
		return "E = " + Number(energy, 4)
	}
	return "E = " + Number(energy, 9)
}
