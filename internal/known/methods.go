// Package known is the one table of the methods and parts that have a name. Study
// files, the command line, tables and figures all read it.
package known

import (
	"reflect"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/baseline"
	"github.com/lsalab/lsalab/lsa/exact"
	"github.com/lsalab/lsalab/lsa/external"
	"github.com/lsalab/lsalab/lsa/fusion"
	"github.com/lsalab/lsalab/lsa/multilabel"
)

// Method is a row of [Methods].
type Method struct {
	// Value gives the name, and its exported fields are the settings.
	Value lsa.Method
	// Spelling is the name as a paper prints it, or empty if that is the name.
	Spelling string
	Look     Look
	Summary  string
}

// Look is how figures draw a method. With the zero value they pick a spare one.
type Look struct {
	// Color is 0xRRGGBB, from the colour-blind-safe schemes of Okabe and Ito, and of Paul Tol.
	Color uint32
	// Marker is circle, square, triangle, diamond, nabla, star, right or left,
	// and may start with "hollow ".
	Marker string
}

// Methods has the default first.
var Methods = []Method{
	{lsa.Multiscale{}, "LSA-multiscale", Look{0xcc3311, "star"}, "line moves, coarse levels, cuts and noise; the one to try first; fills a time limit"},
	{lsa.TrustRegion{}, "LSA-TR", Look{0x0072b2, "circle"}, "LSA with a trust region"},
	{lsa.TrustRegion{LinearizeAll: true}, "LSA-TR-L", Look{0x56b4e9, "nabla"}, "LSA-TR that linearises the submodular pairs too"},
	{lsa.Auxiliary{}, "LSA-AUX", Look{0xd55e00, "square"}, "LSA with an upper bound, tied pairs shared by half"},
	{lsa.Auxiliary{Bound: lsa.Permutation{}}, "LSA-AUX-P", Look{0xe69f00, "triangle"}, "LSA-AUX with tied pairs shared by a random order"},
	{lsa.Adaptive{}, "LSA-adaptive", Look{0x7a3fb8, "diamond"}, "LSA whose split and bound adapt to the labelling"},
	{lsa.Lines{}, "LSA-lines", Look{0xee7733, "hollow triangle"}, "one anneal by exact moves of whole rows and columns, for pictures and volumes"},
	{fusion.Search{}, "LSA-fusion", Look{0x000000, "star"}, "anytime search that fuses LSA and annealing; the lowest energies"},
	{baseline.Truncation{}, "Truncation", Look{0x888888, "diamond"}, "one cut, without the negative Potts weights"},
	{baseline.Truncation{Polynomial: true}, "Truncation (polynomial)", Look{}, "one cut, without the supermodular products; gives a lower bound"},
	{baseline.QPBO{}, "QPBO", Look{0xcc79a7, "right"}, "roof duality: a lower bound and part of a minimiser"},
	{baseline.QPBO{Probe: true}, "QPBO-P", Look{0xaa4499, "left"}, "QPBO that labels more by probing"},
	{baseline.QPBO{Improve: true}, "QPBO-I", Look{0x882255, "hollow right"}, "QPBO that improves on the labels it leaves open"},
	{baseline.QPBO{Probe: true, Improve: true}, "QPBO-PI", Look{}, "QPBO that probes, then improves"},
	{baseline.TRWS{}, "TRW-S", Look{0x009e73, "hollow diamond"}, "sequential tree-reweighted message passing; gives a lower bound"},
	{baseline.SRMP{}, "SRMP", Look{0x225522, "hollow square"}, "message passing tightened by triplets; gives a lower bound"},
	{baseline.LBP{}, "LBP", Look{0x999933, "hollow circle"}, "loopy belief propagation"},
	{baseline.LazyFlipper{}, "TRWS-LF", Look{0x44aa99, "left"}, "TRW-S, then the lazy flipper"},
	{multilabel.Expansion{}, "α-expansion", Look{0x117733, "circle"}, "α-expansion, for multi-label models; expansion-METHOD solves its moves with METHOD"},
	{multilabel.Swap{}, "αβ-swap", Look{}, "αβ-swap, for multi-label models; swap-METHOD solves its moves with METHOD"},
	{baseline.IPFP{}, "IPFP", Look{0x332288, "hollow triangle"}, "integer projected fixed point"},
	{baseline.ICM{}, "ICM", Look{0x997700, "hollow left"}, "iterated conditional modes"},
	{baseline.ParallelICM{}, "Parallel ICM", Look{0xddcc77, "diamond"}, "ICM that flips all variables at once"},
	{baseline.Annealing{}, "SA", Look{0x661100, "hollow nabla"}, "simulated annealing; fills a time limit"},
	{baseline.PseudoBound{}, "pPBC", Look{0xee3377, "hollow star"}, "parametric pseudo-bound cuts"},
	{exact.Solver{}, "Exact", Look{0x004488, "hollow square"}, "proves the minimum, or gives a lower bound at a time limit; needs no outside program"},
	{external.ILP{}, "ILP", Look{0x555555, "square"}, "exact: the standard linearisation, on HiGHS"},
	{external.MCBC{}, "MCBC-style", Look{0x222255, "star"}, "exact: an MCBC-style branch-and-cut, on HiGHS"},
	{external.Toulbar2{}, "", Look{}, "exact: the outside solver toulbar2, for factors of any order and any labels"},
	{external.Program{}, "", Look{}, "any outside solver, given by the setting command"},
	{lsa.Presolved{}, "Presolved LSA-TR", Look{}, "fixes the variables that their own terms decide; presolved-METHOD solves the rest with METHOD"},
	{lsa.Reduction{}, "", Look{}, "higher-order terms reduced to pairs; reduced-METHOD solves those with METHOD"},
}

// Wrappers make a method of another, whose name follows the prefix.
var Wrappers = map[string]func(lsa.Method) lsa.Method{
	"expansion-": func(m lsa.Method) lsa.Method { return multilabel.Expansion{Move: m} },
	"presolved-": func(m lsa.Method) lsa.Method { return lsa.Presolved{Method: m} },
	"reduced-":   func(m lsa.Method) lsa.Method { return lsa.Reduction{Method: m} },
	"swap-":      func(m lsa.Method) lsa.Method { return multilabel.Swap{Move: m} },
}

// Parts are the values, by name, of the settings that have an interface type.
var Parts = []Part{
	partOf[lsa.Start]("ones", lsa.Ones),
	partOf[lsa.Start]("zeros", lsa.Zeros),
	partOf[lsa.Start]("random", lsa.Random),
	partOf[lsa.Start]("truth", lsa.StartRule("truth")), // A study takes these two from the instance.
	partOf[lsa.Start]("unaries", lsa.StartRule("unaries")),
	partOf[lsa.Distance]("hamming", lsa.Hamming{}),
	partOf[lsa.Distance]("euclidean", lsa.Euclidean{}),
	partOf[lsa.Distance]("authors", lsa.AuthorsEuclidean{}),
	partOf[lsa.Schedule]("geometric", lsa.Geometric{}),
	partOf[lsa.Schedule]("opengm", lsa.OpenGMSchedule{}),
	partOf[lsa.Bound]("half", lsa.Half{}),
	partOf[lsa.Bound]("permutation", lsa.Permutation{}),
	partOf[lsa.Bound]("fixed-permutation", lsa.Permutation{Fixed: true}),
	partOf[lsa.Bound]("boundary", lsa.BoundaryOrder{}),
	partOf[lsa.Bound]("growth", lsa.GrowthOrder{}),
	partOf[lsa.Bound]("gain", lsa.GainOrder{}),
	partOf[lsa.Surrogate]("triangles", lsa.Triangles{}),
	partOf[lsa.Linearization]("taylor", lsa.Taylor{}),
	partOf[lsa.Linearization]("half", lsa.UpperBound{Bound: lsa.Half{}}),
	partOf[lsa.Linearization]("permutation", lsa.UpperBound{Bound: lsa.Permutation{}}),
	partOf[lsa.Linearization]("fixed-permutation", lsa.UpperBound{Bound: lsa.Permutation{Fixed: true}}),
	partOf[lsa.Linearization]("boundary", lsa.UpperBound{Bound: lsa.BoundaryOrder{}}),
	partOf[lsa.Linearization]("growth", lsa.UpperBound{Bound: lsa.GrowthOrder{}}),
	partOf[lsa.Linearization]("gain", lsa.UpperBound{Bound: lsa.GainOrder{}}),
	partOf[lsa.Linearization]("damped", lsa.Damped{Theta: 0.5}),
	partOf[lsa.Linearization]("randomly-damped", lsa.Damped{Random: true}),
	partOf[lsa.Split]("submodular", lsa.Submodular{}),
	partOf[lsa.Split]("satisfied", lsa.Satisfied{}),
	partOf[lsa.Split]("grown", lsa.Grown{}),
	partOf[lsa.Split]("expansions", lsa.Expansions{}),
	partOf[lsa.Verdict]("whole", lsa.WholeMove{}),
	partOf[lsa.Verdict]("parts", lsa.EachPart{}),
	partOf[lsa.Verdict]("variable-lambda", lsa.LocalLambda{}),
	partOf[lsa.Verdict]("region-lambda", lsa.LocalLambda{Reach: 2}),
	partOf[lsa.StopRule]("authors", lsa.AuthorsStop{}),
	partOf[lsa.StopRule]("single-flips", lsa.SingleFlips{}),
}

// Part is a row of [Parts].
type Part struct {
	Name string
	// Value has the type of the interface.
	Value reflect.Value
}

func partOf[Kind comparable](name string, value Kind) Part {
	return Part{name, reflect.ValueOf(&value).Elem()}
}

// Find returns the row of the method with that name.
func Find(name string) (Method, bool) {
	for _, row := range Methods {
		if row.Value.Name() == name {
			return row, true
		}
	}
	return Method{}, false
}
