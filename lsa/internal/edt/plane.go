// Package edt measures exact Euclidean distances to the other label of a binary image.
package edt

import (
	"math"
	"math/bits"

	"github.com/lsalab/lsalab/lsa/internal/bitset"
	"github.com/lsalab/lsalab/lsa/internal/pages"
	"github.com/lsalab/lsalab/lsa/internal/parallel"
	"github.com/lsalab/lsalab/lsa/internal/simd"
)

// Plane gives each pixel's distance to the other label, less one half. It measures
// pixels near a boundary one by one and remembers them, and the whole image only
// when it is asked for many pixels or for a far one.
type Plane struct {
	Threads int // the most that a large measurement may use

	width, height int
	x             []int32
	ones          bitset.Set
	numOnes       int
	hasMoved      bool // whether x has left the start

	costs    []float64
	allFresh bool
	fresh    bitset.Set // pixels whose costs are up to date; none lies beyond remembered

	band, spare bitset.Set
	radius      int // of the band, or −1 if it is out of date

	whole
}

const (
	// farthest is how far a single pixel can search: half a word.
	farthest = 31
	// remembered is how far around a flip the costs are forgotten.
	remembered = 12
	// radiusAPixel is how far the vector kernel looks in the time that a single pixel searches.
	radiusAPixel = 5

	chunk        = 128     // words that a thread takes at a time
	worthThreads = 1 << 14 // pixels, times the rows that each searches, that take longer than waking a thread
)

// NewPlane measures x, which the caller changes and then calls Follow or Restart.
func NewPlane(width, height int, x []int32) *Plane {
	n := len(x)
	t := &Plane{
		width: width, height: height, x: x, costs: pages.Make[float64](n),
		ones: bitset.New(n), fresh: bitset.New(n), band: bitset.New(n), spare: bitset.New(n),
	}
	t.Restart()
	t.hasMoved = false
	return t
}

// Restart measures x afresh, after any change to it.
func (t *Plane) Restart() {
	clear(t.ones)
	clear(t.fresh)
	t.numOnes, t.hasMoved, t.allFresh, t.radius, t.inStep = 0, true, false, -1, false
	for p, label := range t.x {
		t.ones[p>>6] |= uint64(label) << (p & 63)
		t.numOnes += int(label)
	}
}

// Follow takes note of pixels that have flipped.
func (t *Plane) Follow(flips []int32) {
	t.hasMoved, t.allFresh, t.radius = true, false, -1
	for _, p := range flips {
		t.ones.Put(p, t.x[p] == 1)
		t.numOnes += int(2*t.x[p] - 1)
	}
	t.noteFlips(flips)
	if len(flips)*remembered > len(t.fresh) {
		clear(t.fresh)
		return
	}
	for _, p := range flips {
		for rows := -remembered; rows <= remembered; rows++ {
			q := int(p) + rows*t.width
			t.fresh.RemoveRange(q-remembered, q+remembered+1)
		}
	}
}

func (t *Plane) isConstant() bool { return t.numOnes == 0 || t.numOnes == len(t.x) }

// Costs returns costs that are right for the wanted pixels, which are in order.
// Nil wants them all.
func (t *Plane) Costs(wanted []int32) []float64 {
	if !t.allFresh && (wanted == nil || t.isConstant() || !t.measureSome(wanted)) {
		t.measureAll()
		t.allFresh = true
	}
	return t.costs
}

// measureSome reports false if measuring the whole image is needed, or cheaper.
func (t *Plane) measureSome(wanted []int32) bool {
	stale := 0
	for _, p := range wanted {
		stale += int(^t.fresh[p>>6] >> (p & 63) & 1)
	}
	if 3*stale > len(t.x) {
		return false
	}
	for _, p := range wanted {
		if t.fresh.Has(p) {
			continue
		}
		if t.spoil(int(p), int(p)); !t.measure(p, farthest+1) {
			return false
		}
	}
	return true
}

// measure sets the cost of p and reports true, if its distance is below a limit.
func (t *Plane) measure(p int32, limit int) bool {
	squared := t.search(int(p), limit*limit)
	if squared == limit*limit {
		return false
	}
	t.costs[p] = math.Sqrt(float64(squared)) - 0.5
	t.fresh.Put(p, squared <= remembered*remembered)
	return true
}

// search returns the squared distance of p, or least if that is less.
// It goes outwards through the rows above and below, a word of each.
func (t *Plane) search(p, least int) int {
	row, col := int(uint32(p)/uint32(t.width)), int(uint32(p)%uint32(t.width))
	own := -uint64(t.x[p])
	inRow := ^uint64(0) << max(32-col, 0) & (^uint64(0) >> max(col+32-t.width, 0))
	// Away from the first and the last rows, no window needs a check.
	if reach := (farthest + 1) * (t.width + 2); p >= reach && p+reach+64 < len(t.x) {
		ones, above, below := t.ones, uint(p-32), uint(p-32)
		for k := 0; k*k < least; k++ {
			least = min(least, nearest(((ones.Inside(above)^own)|(ones.Inside(below)^own))&inRow)+k*k)
			above, below = above-uint(t.width), below+uint(t.width)
		}
		return least
	}
	for k := 0; k*k < least; k++ {
		var others uint64
		if k <= row {
			others = t.ones.Window(p-32-k*t.width) ^ own
		}
		if row+k < t.height {
			others |= t.ones.Window(p-32+k*t.width) ^ own
		}
		least = min(least, nearest(others&inRow)+k*k)
	}
	return least
}

// nearest returns the squared distance from bit 32 to the nearest bit that is set, up to 32².
func nearest(word uint64) int {
	across := min(bits.TrailingZeros64(word>>32|1<<32), 64-bits.Len64(word<<32|1<<32)+1)
	return across * across
}

// Narrow may take out of a set any pixels whose cost is not below the given one. It
// returns costs that are right for those that are left, and nil if it did nothing.
func (t *Plane) Narrow(set bitset.Set, cost float64) []float64 {
	if !(cost+0.5 < farthest) || t.isConstant() {
		return nil
	}
	radius, stale := max(int(cost+0.5), 0), 0
	t.findBand(radius)
	for i := range set {
		set[i] &= t.band[i]
		stale += bits.OnesCount64(set[i] &^ t.fresh[i])
	}
	if t.allFresh || stale*(2+radius/4) > len(t.x) {
		return t.Costs(nil)
	}
	for i := 0; t.inStep && i < len(set); i++ {
		if set[i]&^t.fresh[i] != 0 {
			t.spoil(64*i, min(64*i+63, len(t.x)-1))
		}
	}
	if t.Threads > 1 && stale*(2+radius) >= worthThreads {
		parallel.Ranges(t.Threads, len(set), chunk, func(from, to int) { t.measureWords(set, from, to, radius) })
	} else {
		t.measureWords(set, 0, len(set), radius)
	}
	return t.costs
}

// measureWords measures the stale pixels in some words of a set, and takes out those beyond the radius.
func (t *Plane) measureWords(set bitset.Set, from, to, radius int) {
	for i := from; i < to; i++ {
		if stale := set[i] &^ t.fresh[i]; stale != 0 {
			set[i] &^= t.measureWord(i, stale, radius)
		}
	}
}

// measureWord measures some pixels of the i-th word, and returns those that lie radius + 1 or more from the other label.
func (t *Plane) measureWord(i int, wanted uint64, radius int) (beyond uint64) {
	const lanes = simd.DistanceLanes
	for wanted != 0 {
		shift := bits.TrailingZeros64(wanted) &^ (lanes - 1)
		p, group := 64*i+shift, wanted&((1<<lanes-1)<<shift)
		wanted &^= group
		row, col := int(uint32(p)/uint32(t.width)), int(uint32(p)%uint32(t.width))
		inside := col >= radius && col+lanes+radius <= t.width && row > radius && row+radius+1 < t.height
		if inside && radius > 0 && radius < radiusAPixel*bits.OnesCount64(group) && simd.Vectors() {
			found, near := simd.Distances(t.costs, t.x, p, t.width, radius, remembered*remembered)
			t.fresh[i] |= uint64(near) << shift
			beyond |= group &^ (uint64(found) << shift)
			continue
		}
		for ; group != 0; group &= group - 1 {
			if !t.measure(int32(64*i+bits.TrailingZeros64(group)), radius+1) {
				beyond |= group & -group
			}
		}
	}
	return beyond
}

// spoil notes that the pixels first..last are measured singly. The flips may be undone before the next whole measurement.
func (t *Plane) spoil(first, last int) {
	if t.inStep {
		clear(t.freshRow[first/t.width : last/t.width+1])
	}
}

// findBand marks at least the pixels within radius rows and columns of a boundary.
func (t *Plane) findBand(radius int) {
	if t.radius < 0 || t.radius > radius {
		// The ends of the rows count as neighbours here, which only adds pixels.
		ones, inside := t.ones, (len(t.x)-t.width)/64-2
		for i, word := range ones {
			if i < inside {
				t.band[i] = (word ^ (word>>1 | ones[i+1]<<63)) | (word ^ ones.Inside(uint(64*i+t.width)))
			} else {
				t.band[i] = (word ^ t.window(64*i+1, word)) | (word ^ t.window(64*i+t.width, word))
			}
		}
		t.radius = 0
	}
	for t.radius < radius {
		step := min(t.radius+1, radius-t.radius) // no more, since at the image's edge the band reaches only one way
		t.widen(step)
		t.widen(step * t.width)
		t.radius += step
	}
}

// window returns 64 labels from p on, and those of beyond where the image has ended.
func (t *Plane) window(p int, beyond uint64) uint64 {
	inside := len(t.x) - p
	if inside >= 64 {
		return t.ones.Window(p)
	}
	return t.ones.Window(p) | beyond&(^uint64(0)<<max(inside, 0))
}

// widen adds to the band its copies shifted both ways.
func (t *Plane) widen(shift int) {
	band, words, rest := t.band, shift/64, uint(shift%64)
	from, to := min(words+1, len(band)), len(band)-words-1
	if from < to { // Between the ends no window needs a check.
		spare := t.spare[from:to]
		own, before, after := band[from:][:len(spare)], band[:len(spare)+1], band[from+words:][:len(spare)+1]
		for i := range spare {
			spare[i] = own[i] | before[i+1]<<(rest&63) | before[i]>>1>>(^rest&63) | after[i]>>(rest&63) | after[i+1]<<1<<(^rest&63)
		}
	}
	for _, ends := range [2][2]int{{0, from}, {max(from, to), len(band)}} {
		for i := ends[0]; i < ends[1]; i++ {
			t.spare[i] = band[i] | band.Window(64*i+shift) | band.Window(64*i-shift)
		}
	}
	t.band, t.spare = t.spare, t.band
}
