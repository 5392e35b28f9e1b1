package lsa

import (
	"cmp"
	"fmt"
	"math"

	"github.com/lsalab/lsalab/internal/numeric"
)

// verify evaluates the labels afresh on the caller's model, and refuses a result
// whose numbers contradict that value.
func (r *Run) verify() error {
	res := &r.result
	if res.Unlabelled != nil && len(res.Unlabelled) != len(res.Labels) {
		return fmt.Errorf("the unlabelled mask has %d entries, but the model has %d variables", len(res.Unlabelled), len(res.Labels))
	}
	energy, err := r.eval(res.Labels)
	if err != nil {
		return fmt.Errorf("reported labels: %w", err)
	}
	size := cmp.Or(finiteOrZero(energy), finiteOrZero(res.Energy))
	if energy != res.Energy && !r.rounding.IsDrift(math.Abs(energy-res.Energy), size) {
		return fmt.Errorf("reported an energy of %v for labels whose energy is %v", res.Energy, energy)
	}
	if r.constraints != nil {
		r.constraints.Repair(res.Labels)
		if energy, err = r.original.Eval(res.Labels); err != nil {
			return err
		}
	}
	res.Energy = energy
	if res.LowerBound > energy && !r.rounding.IsDrift(res.LowerBound-energy, size) {
		return fmt.Errorf("reported a lower bound of %v, above the energy %v of its own labels", res.LowerBound, energy)
	}
	res.LowerBound, res.Optimal = r.boundAt(energy)
	if !res.Feasible() {
		r.explainInfeasible()
	}
	return nil
}

func finiteOrZero(v float64) float64 {
	if numeric.IsFinite(v) {
		return v
	}
	return 0
}
