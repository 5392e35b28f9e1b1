package factorgraph

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/internal/magnitude"
)

// FactorList is a model as OpenGM and UAI hold it: factors that apply shared
// functions to variables. Its slices are flat, since real files have millions of both.
type FactorList struct {
	Labels    []int // of each variable
	grid      lsa.Grid
	functions []function
	values    []float64
	Factors   []Factor
	Scopes    []int32 // the variables of each factor in turn
}

// function owns some of a factorList's values, as its kind says.
type function struct {
	kind functionKind
	size int32
	from int
}

type functionKind uint8

// The kinds of function.
const (
	ExplicitFunction  functionKind = iota // a cost for each labelling, the last variable fastest
	ConstantFunction                      // one cost
	pottsFunction                         // the cost if all labels are equal, and if not
	linearFunction                        // a limit and a weight: weight·min(|a − b|, limit)
	quadraticFunction                     // a limit and a weight: weight·min((a − b)², limit)
)

// Factor applies a function to Order variables.
type Factor struct{ function, Order int32 }

// AddFunction stores a function, and returns its number.
func (l *FactorList) AddFunction(kind functionKind, values ...float64) int {
	l.functions = append(l.functions, function{kind: kind, size: int32(len(values)), from: len(l.values)})
	l.values = append(l.values, values...)
	return len(l.functions) - 1
}

// AddFactor applies a stored function to the variables.
func (l *FactorList) AddFactor(function int, variables ...int) {
	l.Factors = append(l.Factors, Factor{function: int32(function), Order: int32(len(variables))})
	for _, p := range variables {
		l.Scopes = append(l.Scopes, int32(p))
	}
}

// All yields each factor's function and variables.
func (l *FactorList) All() iter.Seq2[int32, []int32] {
	return func(yield func(int32, []int32) bool) {
		rest := l.Scopes
		for _, f := range l.Factors {
			if !yield(f.function, rest[:f.Order]) {
				return
			}
			rest = rest[f.Order:]
		}
	}
}

func (l *FactorList) valuesOf(f function) []float64 { return l.values[f.from : f.from+int(f.size)] }

// tableSize is a float64, which cannot wrap round.
func (l *FactorList) tableSize(scope []int32) float64 {
	size := 1.0
	for _, p := range scope {
		size *= float64(l.Labels[p])
	}
	return size
}

// Table returns the cost of each labelling of scope, the last variable fastest.
// It uses scratch unless the function is explicit.
func (l *FactorList) Table(id int32, scope []int32, scratch []float64) []float64 {
	f := l.functions[id]
	values := l.valuesOf(f)
	if f.kind == ExplicitFunction {
		return values
	}
	size := int(l.tableSize(scope))
	costs := slices.Grow(scratch[:0], size)[:size]
	for i := range costs {
		costs[i] = values[len(values)-1]
	}
	switch f.kind {
	case pottsFunction:
		step, common := 0, size
		for _, p := range scope {
			step, common = step*l.Labels[p]+1, min(common, l.Labels[p])
		}
		for label := range common {
			costs[label*step] = values[0]
		}
	case linearFunction, quadraticFunction:
		columns := l.Labels[scope[1]]
		for i := range costs {
			distance := math.Abs(float64(i/columns - i%columns))
			if f.kind == quadraticFunction {
				distance *= distance
			}
			costs[i] = weighted(values[1], min(distance, values[0]))
		}
	}
	return costs
}

// weighted is weight·cost, where no weight makes something of a cost of zero.
func weighted(weight, cost float64) float64 {
	if cost == 0 {
		return 0
	}
	return weight * cost
}

// repeated returns a variable that scope lists twice.
func repeated(scope []int32) (int32, bool) {
	if len(scope) > 2 {
		scope = slices.Sorted(slices.Values(scope))
	}
	for i := 1; i < len(scope); i++ {
		if scope[i] == scope[i-1] {
			return scope[i], true
		}
	}
	return 0, false
}

// A cost stands for infinity if it is this large, and this many binary orders
// above all ordinary costs.
const (
	leastStandIn = 1e15
	standInGap   = 40
)

// forbidStandIns turns costs like 1e30, which programs write for want of infinity,
// into hard constraints. As numbers they would round all other terms away.
// It returns a note if it found any.
func (l *FactorList) forbidStandIns() []string {
	if !slices.ContainsFunc(l.values, func(v float64) bool { return v >= leastStandIn && numeric.IsFinite(v) }) {
		return nil
	}
	threshold, found, least := l.standInThreshold(), 0, math.Inf(1)
	for cost := range l.costs() {
		if numeric.IsFinite(*cost) && (*cost >= threshold || *cost == math.MaxFloat32 || *cost == math.MaxFloat64) {
			found, least = found+1, min(least, *cost)
			*cost = math.Inf(1)
		}
	}
	if found == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%d costs of %g or more were read as infinite, which forbids their labels", found, least)}
}

// standInThreshold returns the lowest cost that is large enough and has a gap
// below it, or +Inf.
func (l *FactorList) standInThreshold() float64 {
	const exponents = 1 << 11
	var least [exponents]float64 // magnitude with each exponent
	highestNegative := 0
	for cost := range l.costs() {
		if size := math.Abs(*cost); size != 0 && numeric.IsFinite(size) {
			exponent := int(math.Float64bits(size) >> 52)
			if least[exponent] == 0 || size < least[exponent] {
				least[exponent] = size
			}
			if *cost < 0 {
				highestNegative = max(highestNegative, exponent)
			}
		}
	}
	below := exponents
	for exponent, size := range least {
		if size >= leastStandIn && exponent-below >= standInGap && exponent > highestNegative {
			return size
		}
		if size != 0 {
			below = exponent
		}
	}
	return math.Inf(1)
}

// costs yields the values that are costs or weights, and not truncation limits.
func (l *FactorList) costs() iter.Seq[*float64] {
	return func(yield func(*float64) bool) {
		for _, f := range l.functions {
			values := l.valuesOf(f)
			if f.kind == linearFunction || f.kind == quadraticFunction {
				values = values[1:]
			}
			for i := range values {
				if !yield(&values[i]) {
					return
				}
			}
		}
	}
}

// ordinaryLimit returns the size above which a cost is out of scale with the others.
func (l *FactorList) ordinaryLimit() float64 {
	var sample magnitude.Sample
	sample.Add(len(l.functions), func(i int) float64 {
		f := l.functions[i]
		if f.kind == linearFunction || f.kind == quadraticFunction {
			return l.valuesOf(f)[1]
		}
		return magnitude.Typical(l.valuesOf(f))
	})
	return sample.Limit()
}

// noteRounding warns of a finite penalty that takes digits from the other costs. A
// binary energy is a polynomial, in which a table's costs are added to each other.
func (l *FactorList) noteRounding() []string {
	limit := 0x1p20 * l.ordinaryLimit()
	if !slices.ContainsFunc(l.values, func(v float64) bool { return math.Abs(v) > limit }) {
		return nil
	}
	var largest float64
	var scratch [4]float64
	for id, scope := range l.All() {
		if len(scope) > 2 {
			continue
		}
		costs := l.Table(id, scope, scratch[:])
		if len(costs) == 2 {
			costs = costs[:1] // that of label 1 stays apart from the constant
		}
		for _, cost := range costs {
			if numeric.IsFinite(cost) {
				largest = max(largest, math.Abs(cost))
			}
		}
	}
	if largest <= limit {
		return nil
	}
	return []string{fmt.Sprintf("a cost of %g dwarfs the others, so energies can be off by %.0e for each such cost; "+
		"if it stands for a hard constraint, write it as infinity", largest, largest*0x1p-52)}
}
