package lsa

import "strconv"

// Reduction runs a pairwise method on a [HigherOrder] model, by way of
// [HigherOrder.Reduce]. It is the baseline for taking the terms directly.
//
// Steps and the result hold the model's own variables and its own energy, which is
// at most that of the reduced labelling. A lower bound carries over.
// Any other model goes to the method as it is.
type Reduction struct {
	// Method solves the pairwise energy. The default is [TrustRegion].
	Method Method

	_ struct{}
}

// Name returns "reduced-" and the method's name.
func (r Reduction) Name() string { return "reduced-" + orTrustRegion(r.Method).Name() }

// Solve implements [Method].
func (r Reduction) Solve(run *Run) error {
	h, ok := run.model.(*HigherOrder)
	if !ok {
		return orTrustRegion(r.Method).Solve(run)
	}
	e, err := h.reduce(run.Context())
	if err != nil {
		return err
	}
	n := h.NumVariables()
	run.SetParam("extra-variables", strconv.Itoa(e.NumVariables()-n))

	// A huge cost becomes products that cancel, and a bound is only as exact as they are.
	run.rounding.Include(max(h.total-h.pairwise.total, e.scale*float64(len(e.unary))))
	_, err = run.Nest(Nested{
		Method: orTrustRegion(r.Method), Model: e, Start: withBestExtras(e, run.Start()), Lift: func(y Labels) Labels { return y[:n] },
		KeepsMinimum: true, sameSeed: true, source: run.source,
	})
	return err
}

// withBestExtras extends x to a reduced energy, whose extra variables touch only those of x.
func withBestExtras(e *Energy, x Labels) Labels {
	extended := make(Labels, len(e.unary))
	for z := copy(extended, x); z < len(extended); z++ {
		neighbors, weights := e.rows().Row(z)
		if e.unary[z]+dot(neighbors, weights, extended) < 0 {
			extended[z] = 1
		}
	}
	return extended
}
