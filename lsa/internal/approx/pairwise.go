package approx

import "github.com/lsalab/lsalab/lsa/internal/mincut"

// Pairwise is the model under the paper's split: E_x(s) = E_sub(s) + a plane.
// The pairs of its cut never change, so each step starts from the flow of the last.
type Pairwise struct {
	*Position
	cut *mincut.Cut // nil when the submodular pairs are linearised too, or there are none
	// exact says that the cut has every pair. The plane is then zero, whatever a user's linearisation gives.
	exact bool

	plane   Plane // nil for Taylor, whose slopes the point has
	slopes  []float64
	movable movable
	costs   []float64 // right for the open variables
}

// NewPairwise returns the model with that plane, or Taylor's if it is nil.
func NewPairwise(at *Position, plane Plane, numSupermodular int, linearizeAll bool) (a *Pairwise, err error) {
	a = &Pairwise{Position: at, plane: plane, slopes: at.SupSlope, movable: newMovable(len(at.X)), exact: numSupermodular == 0 && !linearizeAll}
	at.model = a
	if !linearizeAll && a.NumPairs > numSupermodular {
		a.cut, err = a.NewCut(a.run.Context(), a.run.Threads())
	}
	return a, err
}

// Tolerance implements [Model].
func (a *Pairwise) Tolerance() float64 {
	if a.exact && a.cut != nil {
		return 0 // The one cut is a proof, so it must lose no gain; nor can it cycle.
	}
	return a.Position.Tolerance()
}

// Linearize implements [Model].
func (a *Pairwise) Linearize() (err error) {
	a.Step++
	if a.plane != nil {
		if a.slopes, err = a.plane(); err != nil {
			return err
		}
	}
	if a.exact {
		a.slopes = a.SupSlope
	}
	a.findMovable()
	return nil
}

// ModelGain implements [Model].
func (a *Pairwise) ModelGain(p int) float64 { return -flipSign(a.X[p]) * (a.SubSlope[p] + a.slopes[p]) }

// Kept implements [Model].
func (a *Pairwise) Kept(_, _ int32, w float64) float64 {
	if a.cut == nil {
		return 0
	}
	return min(w, 0)
}

// Propose implements [Model].
func (a *Pairwise) Propose(lambda float64, m *Move) (err error) {
	*m = Move{Flips: m.Flips[:0], Lambda: lambda}
	if err := a.openAt(lambda); err != nil {
		return err
	}
	if a.cut == nil {
		flips, costs := m.Flips, a.costs
		for _, p := range a.movable.open {
			if a.ModelGain(int(p)) > lambda*costs[p] {
				flips = append(flips, p)
			}
		}
		m.Flips = flips
	} else {
		if m.Flips, err = a.cutAt(lambda, m.Flips); err != nil {
			return err
		}
		m.Predicted = -a.interaction(m.Flips, Submodular)
	}
	a.run.AddCuts(1)
	predicted, distance := m.Predicted, 0.0
	for _, p := range m.Flips {
		predicted, distance = predicted+a.ModelGain(int(p)), distance+a.costs[p]
	}
	m.Predicted, m.Distance = predicted, distance
	return nil
}

// Judge uses P − R = Σ w_pq d_p d_q over the linearised pairs, plus the amount by
// which the slopes differ from Taylor's.
func (a *Pairwise) Judge(m *Move) error {
	linearised := Supermodular
	if a.cut == nil {
		linearised = AllPairs
	}
	excess := a.interaction(m.Flips, linearised)
	if a.plane != nil {
		for _, p := range m.Flips {
			excess += flipSign(a.X[p]) * (a.SupSlope[p] - a.slopes[p])
		}
	}
	m.Actual = m.Predicted - excess
	return nil
}
