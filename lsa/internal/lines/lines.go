// Package lines makes line moves on a stencil: it holds all variables but those of one
// row or column, and gives those their best labels by dynamic programming.
//
// The search is in float32, so its caller must judge the labels that it returns.
package lines

import (
	"math"

	"github.com/lsalab/lsalab/lsa/internal/parallel"
	"github.com/lsalab/lsalab/lsa/internal/simd"
	"github.com/lsalab/lsalab/lsa/internal/stencil"
)

// Sweeper is a labelling that moves line by line. Its moves do not depend on the number of threads.
type Sweeper struct {
	// views has the columns, the rows and, in a volume, the lines through the slices.
	views   []*view
	current *view // has the labels
	sweeps  int   // since Load
	unit    float64
	noise   []float32
	workers []worker
	team    *parallel.Team
}

type worker struct {
	simd.Chains
	changed bool

	_ [64]byte // so that two never share a cache line
}

// minShare is the fewest variables that are worth a thread.
const minShare = 1 << 15

// New lays out the energy with these pairs and unaries. Unit is the size of an ordinary weight.
func New(s *stencil.Stencil, unary []float64, unit float64, threads int) *Sweeper {
	_, exponent := math.Frexp(unit)
	threads = max(1, min(threads, s.Size()/minShare))
	sw := &Sweeper{unit: math.Ldexp(1, max(exponent, -1000)), workers: make([]worker, threads), team: parallel.NewTeam(threads)}
	directions := []axes{{along: yAxis, across: xAxis, through: zAxis}, {along: xAxis, across: yAxis, through: zAxis}}
	if s.Depth > 1 {
		directions = append(directions, axes{along: zAxis, across: xAxis, through: yAxis})
	}
	planes, longest := planesOf(s, unary), 0
	for _, direction := range directions {
		v := newView(s, direction)
		v.layOut(planes, 1/sw.unit, sw.team)
		sw.views, longest = append(sw.views, v), max(longest, v.cells)
	}
	sw.current, sw.noise = sw.views[rowView], logisticNoise(longest*simd.Lanes+noiseOffsets)
	return sw
}

// The places in Sweeper.views.
const (
	columnView = iota
	rowView
)

// Directions returns the number of sweeps that go along every axis once.
func (sw *Sweeper) Directions() int { return len(sw.views) }

// Load puts the sweeper at x.
func (sw *Sweeper) Load(x []int32) {
	sw.current, sw.sweeps = sw.views[rowView], 0
	sw.current.load(x, sw.team)
}

// Store writes the labels to x.
func (sw *Sweeper) Store(x []int32) {
	sw.turnTo(sw.views[rowView])
	sw.current.store(x, sw.team)
}

// Sweep moves every line along the next axis, and reports whether a label changed. Each
// unary gets logistic noise of the given scale, which is drawn from the seed.
func (sw *Sweeper) Sweep(temperature float64, seed uint64) (changed bool) {
	v, turn := sw.views[sw.sweeps%len(sw.views)], sw.sweeps/len(sw.views)%2
	sw.sweeps++
	sw.turnTo(v)
	heat := float32(min(temperature/sw.unit, largest))
	for _, blocks := range v.phases {
		sw.team.Each(len(blocks), func(worker, task int) {
			w := &sw.workers[worker]
			w.Heat = heat
			for i, layer := range blocks[task].lines(turn == 1) {
				for pass := range v.passes() {
					w.Noise = sw.noise[mix(seed+uint64(v.index(i, layer)*v.passes()+pass))%noiseOffsets:]
					w.changed = v.move(&w.Chains, i, layer, 2*pass+turn) || w.changed
				}
			}
		})
	}
	for i := range sw.workers {
		changed, sw.workers[i].changed = changed || sw.workers[i].changed, false
	}
	return changed
}

// turnTo carries the labels over to another view, by way of the columns.
func (sw *Sweeper) turnTo(to *view) {
	for _, next := range []*view{sw.views[columnView], to} {
		if sw.current != to && sw.current != next {
			next.copyLabels(sw.current, sw.team)
			sw.current = next
		}
	}
}

// noiseOffsets is the number of places in the table from which a line's noise may start.
const noiseOffsets = 1 << 12

// quantiles of the logistic distribution are rounded, so that they are the same on any processor.
var quantiles = func() (table [1024]float32) {
	for i := range table {
		table[i] = float32(math.Round(1024*math.Log(float64(2*i+1)/float64(2*(len(table)-i)-1))) / 1024)
	}
	return table
}()

func logisticNoise(length int) []float32 {
	noise := make([]float32, length)
	for i := range noise {
		noise[i] = quantiles[mix(uint64(i))%uint64(len(quantiles))]
	}
	return noise
}

// mix is the hash of SplitMix64.
func mix(v uint64) uint64 {
	v = (v + 1) * 0x9e3779b97f4a7c15
	v = (v ^ v>>30) * 0xbf58476d1ce4e5b9
	v = (v ^ v>>27) * 0x94d049bb133111eb
	return v ^ v>>31
}
