package external

import (
	"bufio"
	"math"
	"strconv"

	"github.com/lsalab/lsalab/internal/numeric"
)

// literal is 2·column + 1 for a column's value v, and 2·column for 1 − v.
type literal int32

func literalOf(column int, positive bool) literal {
	if positive {
		return literal(2*column + 1)
	}
	return literal(2 * column)
}

func (l literal) column() int { return int(l >> 1) }

func (l literal) sign() float64 { return float64(2*(l&1) - 1) }

// row says that its literals are not all 1: their sum is at most their number less one.
// Both the standard linearisation and the odd-cycle inequalities have this form.
type row []literal

// limit returns the right-hand side of Σ sign·v ≤ limit.
func (r row) limit() float64 {
	positive := 0
	for _, l := range r {
		positive += int(l & 1)
	}
	return float64(positive - 1)
}

// slack is negative where values violate the row.
func (r row) slack(values []float64) float64 {
	slack := r.limit()
	for _, l := range r {
		slack -= l.sign() * values[l.column()]
	}
	return slack
}

const free = -1

// objective is a linear function of columns that lie in [0, 1].
type objective struct {
	costs     []float64
	magnitude float64 // Σ|cost|
	// exponent scales the costs for HiGHS, whose tolerances are absolute.
	exponent int
	// grain divides every cost, and so every value at whole columns. It may be zero.
	grain float64
}

// meanCostExponent puts the mean cost near 10⁵, so that HiGHS's tolerance of 10⁻⁷ on
// each reduced cost comes to 10⁻¹² of the whole.
const meanCostExponent = 17

func newObjective(costs []float64) objective {
	o := objective{costs: costs}
	for _, cost := range costs {
		o.magnitude += math.Abs(cost)
	}
	_, exponent := math.Frexp(o.magnitude / float64(max(len(costs), 1)))
	o.exponent = meanCostExponent - exponent
	for _, cost := range costs {
		for rest := math.Abs(cost); rest != 0; {
			o.grain, rest = rest, math.Mod(o.grain, rest)
		}
		if 0 < o.grain && o.grain < 1e-10*o.magnitude {
			o.grain = 0
			break
		}
	}
	return o
}

// unscaled turns one of HiGHS's values into ours.
func (o objective) unscaled(v float64) float64 { return math.Ldexp(v, -o.exponent) }

// resolution is how far HiGHS's tolerances may put its bound above the minimum: 10⁻⁷ on
// each reduced cost, and 10⁻⁶ on the objective when it prunes.
func (o objective) resolution() float64 { return o.unscaled(1e-7*float64(len(o.costs)) + 1e-6) }

// roundUp lifts a lower bound to the next value that whole columns can give.
func (o objective) roundUp(bound float64) float64 {
	if o.grain == 0 {
		return bound
	}
	return max(bound, o.grain*math.Ceil((bound-1e-11*o.magnitude)/o.grain))
}

// linearProgram minimises an objective subject to rows.
type linearProgram struct {
	objective
	rows  []row
	fixed []int8 // each column's value, or free; nil if all are
	whole bool   // the columns must be 0 or 1
}

func (lp *linearProgram) isFixed(column int) bool { return lp.fixed != nil && lp.fixed[column] != free }

// dualBound returns the Lagrangian bound of multipliers on the rows. It holds for
// any multipliers, so it owes nothing to the solver's tolerances or its printing.
func (lp *linearProgram) dualBound(multipliers []float64) float64 {
	reduced := append([]float64(nil), lp.costs...)
	var bound numeric.Sum
	for i, m := range multipliers {
		if m > 0 {
			bound.Add(-m * lp.rows[i].limit())
			for _, l := range lp.rows[i] {
				reduced[l.column()] += m * l.sign()
			}
		}
	}
	for j, cost := range reduced {
		if lp.isFixed(j) {
			bound.Add(cost * float64(lp.fixed[j]))
		} else {
			bound.Add(min(cost, 0))
		}
	}
	return bound.Value()
}

// writeMPS writes free-format MPS, with columns c0, c1, … and rows r0, r1, ….
func (lp *linearProgram) writeMPS(out *bufio.Writer) {
	text := numberedText{out}
	text.put("NAME lsalab\nROWS\n N cost\n")
	next := make([]int32, len(lp.costs)+1)
	for i, r := range lp.rows {
		text.numbered(" L r", i, "\n")
		for _, l := range r {
			next[l.column()+1]++
		}
	}
	for j := range lp.costs {
		next[j+1] += next[j]
	}
	byColumn := make([]literal, next[len(lp.costs)]) // with the row in place of the column
	for i, r := range lp.rows {
		for _, l := range r {
			byColumn[next[l.column()]] = literalOf(i, l&1 == 1)
			next[l.column()]++
		}
	}
	text.put("COLUMNS\n")
	if lp.whole {
		text.put(" first 'MARKER' 'INTORG'\n")
	}
	from := int32(0)
	for j, cost := range lp.costs {
		text.numbered(" c", j, " cost ")
		text.put(strconv.FormatFloat(math.Ldexp(cost, lp.exponent), 'g', -1, 64))
		text.put("\n")
		for _, entry := range byColumn[from:next[j]] {
			text.numbered(" c", j, " ")
			text.numbered("r", entry.column(), [2]string{" -1\n", " 1\n"}[entry&1])
		}
		from = next[j]
	}
	if lp.whole {
		text.put(" last 'MARKER' 'INTEND'\n")
	}
	text.put("RHS\n")
	for i, r := range lp.rows {
		if limit := r.limit(); limit != 0 {
			text.numbered(" limit r", i, " ")
			text.numbered("", int(limit), "\n")
		}
	}
	text.put("BOUNDS\n")
	for j := range lp.costs {
		if lp.isFixed(j) {
			text.numbered(" FX range c", j, [2]string{" 0\n", " 1\n"}[lp.fixed[j]])
		} else {
			text.numbered(" UP range c", j, " 1\n")
		}
	}
	text.put("ENDATA\n")
}

// numberedText writes without fmt, which would cost more than a small LP does.
// An error comes out when the writer is flushed.
type numberedText struct{ out *bufio.Writer }

func (t numberedText) put(s string) { _, _ = t.out.WriteString(s) }

func (t numberedText) numbered(before string, number int, after string) {
	_, _ = t.out.Write(append(strconv.AppendInt(append(t.out.AvailableBuffer(), before...), int64(number), 10), after...))
}
