package lsa

import (
	"math"
	"strconv"
	"strings"

	"github.com/lsalab/lsalab/internal/numeric"
)

// Presolved runs a method on the variables that [Energy.Presolve] leaves. Steps and the
// result hold all the variables, and a lower bound carries over. Result.Params has
// the number that were "fixed".
//
// The method's parts, such as a [Bound], see the smaller energy and its numbering.
// A model that is not binary and pairwise goes to the method as it is, with a note.
type Presolved struct {
	// Method solves what is left. The default is [TrustRegion].
	Method Method

	_ struct{}
}

// Name returns "presolved-" and the method's name.
func (m Presolved) Name() string {
	name := orTrustRegion(m.Method).Name()
	if strings.Contains(name, "+") { // or it would read as a chain whose first stage is presolved
		name = "(" + name + ")"
	}
	return "presolved-" + name
}

// Solve implements [Method].
func (m Presolved) Solve(run *Run) error {
	e, pairwise := run.model.(*Energy)
	if !pairwise {
		run.SetParam("fixed", "0")
		run.Note("presolve fixed nothing, since it takes only binary pairwise energies")
		return orTrustRegion(m.Method).Solve(run)
	}
	rest, err := e.Presolve()
	if err != nil {
		return err
	}
	run.SetParam("fixed", strconv.Itoa(rest.whole-rest.size))
	res, err := run.Nest(Nested{
		Method: orTrustRegion(m.Method), Model: rest.energy, Start: rest.Project(run.result.Labels), Lift: rest.Lift,
		KeepsMinimum: true, sameSeed: true, sameValues: true,
	})
	if res != nil && rest.size == 0 {
		run.SetLowerBound(res.Energy)
	}
	return err
}

// Presolve fixes each variable whose better label is the same whatever its open
// neighbours do, and then looks at those again. The smaller energy has the minimum of e,
// and giving any labelling the fixed labels does not raise its energy. A variable
// in a hard constraint stays open. It takes about as long as three evaluations of e.
func (e *Energy) Presolve() (*Reduced, error) { return e.Fix(e.dominantLabels()) }

// dominantLabels returns the labels that presolve fixes, and [Open] elsewhere.
func (e *Energy) dominantLabels() Labels {
	n := len(e.unary)
	d := dominance{e: e, labels: make(Labels, n), slopes: make([][2]float64, n), doubt: make([]float64, n)}
	for p := range n {
		d.labels[p] = Open
		_, submodular := e.rows().Submodular(p)
		_, supermodular := e.rows().Supermodular(p)
		d.reset(int32(p), e.unary[p], total(submodular), total(supermodular))
	}
	for _, f := range e.forbidden {
		d.slopes[f.P], d.slopes[f.Q] = unwatched, unwatched
	}
	for p := range int32(n) {
		d.watch(p, 0)
		d.watch(p, 1)
		for len(d.queue) > 0 {
			last := d.queue[len(d.queue)-1]
			d.queue = d.queue[:len(d.queue)-1]
			d.decide(last)
		}
	}
	return d.labels
}

// dominance finds the variables whose slope, u_p + Σ w_pq s_q, has one sign.
type dominance struct {
	e      *Energy
	labels Labels
	// slopes[p][l] is the least that label l is sure to save over the other, plus the
	// doubt, so that rounding cannot hide a tie. Once it reaches 0, p joins the queue.
	slopes [][2]float64
	doubt  []float64
	queue  []candidate
}

// candidate is a variable that may be fixed at its Label, and is sure to be if certain.
type candidate struct {
	Literal
	certain bool
}

var unwatched = [2]float64{math.Inf(-1), math.Inf(-1)}

// reset takes the slope of p with its open neighbours at 0, and the sums of their negative and positive weights.
func (d *dominance) reset(p int32, slope, negative, positive float64) {
	d.doubt[p] = 0x1p-40 * (positive - negative)
	d.slopes[p] = [2]float64{slope + negative + d.doubt[p], -slope - positive + d.doubt[p]}
}

func (d *dominance) watch(p, label int32) {
	if saved := d.slopes[p][label]; saved >= 0 {
		d.queue, d.slopes[p] = append(d.queue, candidate{Literal{p, label}, saved >= 2*d.doubt[p]}), unwatched
	}
}

// decide fixes a candidate, and narrows the slopes of its neighbours.
func (d *dominance) decide(c candidate) {
	if !c.certain && !d.confirm(c.Variable, &c.Label) {
		return
	}
	d.labels[c.Variable] = c.Label
	// A pair that no longer pulls towards one label leaves more for the other to save.
	neighbors, weights := d.e.rows().Submodular(int(c.Variable))
	d.narrow(neighbors, weights, -1, c.Label)
	neighbors, weights = d.e.rows().Supermodular(int(c.Variable))
	d.narrow(neighbors, weights, 1, 1-c.Label)
}

func (d *dominance) narrow(neighbors []int32, weights []float64, sign float64, label int32) {
	weights, slopes := weights[:len(neighbors)], d.slopes
	for i, q := range neighbors {
		saved := &slopes[q][label&1]
		if *saved += sign * weights[i]; *saved >= 0 {
			d.watch(q, label)
		}
	}
}

// confirm sums the slope of p afresh, since a huge weight that has come and gone leaves
// its rounding behind. It sets the label if there is one, and else watches p again.
func (d *dominance) confirm(p int32, label *int32) bool {
	low, high := numeric.SumOf(d.e.unary[p]), numeric.SumOf(d.e.unary[p])
	var negative, positive float64
	for q, w := range d.e.Neighbors(int(p)) {
		switch other := d.labels[q]; {
		case other == 1:
			low.Add(w)
			high.Add(w)
		case other == Open && w < 0:
			low.Add(w)
			negative += w
		case other == Open:
			high.Add(w)
			positive += w
		}
	}
	switch {
	case low.Value() >= 0:
		*label = 0
	case high.Value() <= 0:
		*label = 1
	default:
		d.doubt[p] = 0x1p-40 * (positive - negative)
		d.slopes[p] = [2]float64{low.Value() + d.doubt[p], d.doubt[p] - high.Value()}
		return false
	}
	return true
}

// total adds in two halves, which do not wait for each other.
func total(weights []float64) float64 {
	var even, odd float64
	for ; len(weights) >= 2; weights = weights[2:] {
		even, odd = even+weights[0], odd+weights[1]
	}
	if len(weights) > 0 {
		even += weights[0]
	}
	return even + odd
}
