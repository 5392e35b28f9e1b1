package lsa

import "cmp"

// The amounts of work in [Multiscale]. Heat is in units of an ordinary variable's coupling, √Σ_q w_pq².
const (
	lineHeat    = 0.025
	tensionHeat = 0.2 // more, where the pairs charge for a boundary's length
	lineSweeps  = 12
	lineCycles  = 3

	flipHeat   = 0.2
	flipSweeps = 50
	flipCycles = 4

	levelHeat   = 0.2
	levelSweeps = 10

	// The coarsest level has one variable for so many of the finest.
	pictureShrink = 400
	graphShrink   = 12
	// A level is solved by cuts if it is the coarsest, or is so many times smaller than the finest.
	cutShare  = 16
	cutRounds = 2
	// A picture needs levels if its tension is more than this share of its field.
	tensionShare = 0.25
)

// noise is an anneal. Its temperature falls linearly from the heat to zero.
type noise struct {
	heat   float64
	sweeps int
}

// plan is what each cycle of [Multiscale] does. It never looks at the clock, so a run
// with a longer limit passes through the same labellings.
type plan struct {
	cycles     int
	untilLimit bool
	first      noise
	levelsEach int // so many cycles, or 0 for never
	coarsest   int // the number of variables
}

func (m Multiscale) plan(l *level) plan {
	p := plan{cycles: flipCycles, first: noise{flipHeat, flipSweeps}, levelsEach: 1, coarsest: len(l.x) / graphShrink}
	if l.byLines {
		p = plan{cycles: lineCycles, first: noise{l.lineHeat(), lineSweeps}, coarsest: len(l.x) / pictureShrink}
		if l.survey.Tension > tensionShare*l.survey.Field {
			p.levelsEach = 4
		}
	}
	if m.NoLevels {
		p.levelsEach = 0
	}
	if m.NoNoise {
		p.first = noise{}
	}
	p.cycles, p.untilLimit = cmp.Or(m.Cycles, p.cycles), m.Cycles == 0 && l.run.clock.isLimited()
	return p
}

func (p plan) hasLevels(cycle int) bool { return p.levelsEach > 0 && cycle%p.levelsEach == 0 }

// noise grows longer from cycle to cycle, so that a long run ends with slow anneals.
func (p plan) noise(cycle int) noise {
	return noise{p.first.heat, p.first.sweeps << min(cycle/4, 10)}
}

func (m Multiscale) levelNoise() noise {
	if m.NoNoise {
		return noise{}
	}
	return noise{levelHeat, levelSweeps}
}

func (l *level) lineHeat() float64 {
	if l.survey.Tension == 0 {
		return lineHeat
	}
	return lineHeat + float64(tensionHeat*min(1, l.survey.Tension/l.survey.Coupling))
}

// suitsLines reports whether e is better moved by lines than by flips. With many pairs a
// variable it is not, unless its rows would take too much room.
func suitsLines(e *Energy) bool {
	const mostPairs = 13
	return (e.numPairs <= mostPairs*len(e.unary) || len(e.unary) > smallPicture) && e.stencil() != nil
}
