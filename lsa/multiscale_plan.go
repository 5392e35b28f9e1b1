package lsa

import (
	"cmp"
	"math"
)

// The amounts of work in [Multiscale]. Heat is in units of an ordinary variable's coupling.
const (
	lineSweeps = 12
	flipSweeps = 4

	// Lines need more heat the stronger the field is, and the more a boundary costs.
	leastHeat     = 0.008
	fieldHeat     = 0.09
	mostFieldHeat = 0.057
	tensionHeat   = 0.4
	patternHeat   = 0.2
	flipHeat      = 0.3

	levelHeat   = 0.2
	levelSweeps = 3
	// A picture needs levels if its tension is more than this share of its field.
	tensionShare = 0.05
	// Most passes through a picture's levels free only this share of its pixels.
	softShare = 0.15
	// The coarsest level has one variable for so many of a whole picture, or of anything else.
	pictureShrink = 400
	graphShrink   = 12
	// A level is solved by cuts if it is the coarsest, or is so many times smaller than the finest.
	cutShrink = 16
	cutRounds = 2
	// With no more than this share of supermodular pairs, LSA-AUX's bound is tight enough to cut the finest level.
	fewSupermodular = 0.05
)

// heats vary from cycle to cycle, since each part of an energy has its own best one.
// With flips, all but the last start afresh: many short tries find more valleys than one long one.
var heats = [...]float64{1, 0.7, 1.3, 0.5}

// noise is an anneal, whose temperature falls from the heat to zero.
type noise struct {
	heat   float64
	sweeps int
	afresh bool // whether flips start from random labels
}

// plan says what each cycle of [Multiscale] does. It never looks at the clock, so a run
// with a longer limit passes through the same labellings.
type plan struct {
	cycles     int
	untilLimit bool
	first      noise

	levelsDue int // the next cycle with levels, or never
	leastWait int // cycles from one pass through the levels to the next
	wait      int
	passes    int // so far
}

const never = -1

// smallGraph is the most variables for which a few restarts of single flips beat anything else.
const smallGraph = 256

func (m Multiscale) plan(l *level) *plan {
	var p plan
	switch {
	case !l.byLines && len(l.x) <= smallGraph:
		p = plan{cycles: 8, levelsDue: 2, leastWait: 3}
	case !l.byLines:
		p = plan{cycles: 12, levelsDue: 2, leastWait: 3}
	case l.isPatterned():
		p = plan{cycles: 12, levelsDue: 0, leastWait: 2}
	case l.needsLevels():
		p = plan{cycles: 3, levelsDue: 0, leastWait: 2}
	case len(l.x) <= 2*smallPicture:
		p = plan{cycles: 5, levelsDue: never}
	default:
		p = plan{cycles: 3, levelsDue: never}
	}
	if p.first = (noise{heat: flipHeat, sweeps: flipSweeps}); l.byLines {
		p.first = noise{heat: l.lineHeat(), sweeps: lineSweeps}
	}
	if m.NoLevels {
		p.levelsDue = never
	}
	if m.NoNoise {
		p.first = noise{}
	}
	p.wait, p.cycles = p.leastWait, cmp.Or(m.Cycles, p.cycles)
	p.untilLimit = m.Cycles == 0 && l.run.clock.isLimited() && p.first.heat*l.survey.Coupling > 0
	return &p
}

// noise doubles its length in every fourth cycle, so that a long run ends with slow anneals.
func (p *plan) noise(cycle int) noise {
	const mostDoublings = 24
	turn, doublings := cycle%len(heats), min(cycle/len(heats), mostDoublings)
	return noise{heat: p.first.heat * heats[turn], sweeps: p.first.sweeps << doublings, afresh: turn < len(heats)-1}
}

// levelsDone sets their next cycle. Each pass that gains nothing doubles the wait.
func (p *plan) levelsDone(gained bool) {
	const longestWait = 8
	if p.wait = min(2*p.wait, longestWait); gained {
		p.wait = p.leastWait
	}
	p.levelsDue, p.passes = p.levelsDue+p.wait, p.passes+1
}

// softOnly reports whether the next pass through a picture's levels holds its stiff pixels.
func (p *plan) softOnly() bool { return p.passes%4 != 0 }

func (m Multiscale) levelNoise() noise {
	if m.NoNoise {
		return noise{}
	}
	return noise{heat: levelHeat, sweeps: levelSweeps}
}

func (l *level) lineHeat() float64 {
	s := l.survey
	if s.Coupling == 0 {
		return 0
	}
	heat := leastHeat + min(fieldHeat*math.Sqrt(s.Field/s.Coupling), mostFieldHeat) + float64(tensionHeat*min(1, s.Tension/s.Coupling))
	if l.isPatterned() {
		heat += patternHeat
	}
	return heat
}

// needsLevels reports whether a single line is too dear for a new region to grow from. That is
// so if boundaries cost, and in a volume, where even curvature charges for a line's long edges.
func (l *level) needsLevels() bool {
	s := l.survey
	return s.Tension > tensionShare*s.Field || l.terms.Stencil.Depth > 1 && s.Field < s.Coupling
}

// isPatterned reports whether the pairs favour a pattern that neither boundaries nor the field
// hold in place. It can lie in many ways, with barriers between them that take heat and time.
func (l *level) isPatterned() bool {
	s := l.survey
	return s.Pattern > 0.04*s.Coupling && s.Tension < 0.2*s.Coupling && s.Field < s.Coupling
}

// suitsLines reports whether e is better moved by lines than by flips. It is not if it is tiny,
// or if it has many pairs a variable and its rows take little room.
func suitsLines(e *Energy) bool {
	const mostPairs = 13
	n := len(e.unary)
	return n > 4*smallGraph && (e.numPairs <= mostPairs*n || n > smallPicture) && e.stencil() != nil
}

func nearlySubmodular(e *Energy) bool {
	return float64(e.numSupermodular) <= fewSupermodular*float64(e.numPairs)
}
