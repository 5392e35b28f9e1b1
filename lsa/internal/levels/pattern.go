package levels

import (
	"math"

	"github.com/lsalab/lsalab/lsa/internal/stencil"
)

// pattern returns the most that a wave of labels saves on the mean pairs of a stencil.
func pattern(s *stencil.Stencil) (saving float64) {
	means := make([]float64, len(s.Arms))
	for i := range samples {
		p := int(spread(i, s.Size()))
		for k := range s.Arms {
			means[k] += s.Arms[k].Line(p / s.Width)[p%s.Width] / samples
		}
	}
	// A wave turns by a whole number of steps along each axis.
	const steps = 16
	var apart [steps]float64 // the share of pairs whose labels differ, by the turn between them
	for turn := range apart {
		apart[turn] = math.Round(512*(1-math.Cos(2*math.Pi*float64(turn)/steps))) / 1024
	}
	for wave := range steps * steps * min(1+(s.Depth-1)*steps, steps/2+1) {
		var saved float64
		for k := range s.Arms {
			a := &s.Arms[k]
			saved += float64(means[k] / 2 * apart[(a.X*wave+a.Y*(wave/steps)+a.Z*(wave/steps/steps))&(steps-1)])
		}
		saving = max(saving, saved)
	}
	return saving
}
