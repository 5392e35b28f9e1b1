package anneal

import (
	"math"
	"math/bits"
)

// Chain is a labelling that moves by Metropolis flips, and the best one that it
// has met. It serves one goroutine at a time.
type Chain struct {
	graph  *Graph
	labels []uint64  // one bit a variable
	slopes []float64 // E with s_p = 1 less E with s_p = 0
	energy float64   // less the constant

	// A variable may sleep while its flip costs more than sleepCost temperatures.
	awake       []uint64
	temperature float64
	noise       noise

	best       []uint64
	bestEnergy float64
	work       int64

	_ [64]byte // so that two chains never share a cache line
}

// NewChain returns a chain that must be given labels by Reset or Scramble.
func (g *Graph) NewChain() *Chain {
	n := len(g.unary)
	set := func() []uint64 { return make([]uint64, words(n), words(n)+8) }
	return &Chain{graph: g, labels: set(), awake: set(), best: set(), slopes: make([]float64, 64*words(n))}
}

// Reset puts the chain at x and forgets its best. It costs a pass over the pairs.
func (c *Chain) Reset(x []int32, seed uint64) {
	clear(c.labels)
	for p, label := range x {
		c.labels[p/64] |= uint64(label) << (p % 64)
	}
	c.measure()
	c.begin(seed)
}

// Scramble is Reset to random labels.
func (c *Chain) Scramble(seed uint64) {
	coins := newNoise(^seed)
	c.wakeAll()
	for word, all := range c.awake {
		c.labels[word] = (coins.next()>>32 | coins.next()>>32<<32) & all
	}
	c.measure()
	c.begin(seed)
}

// measure sums the slopes and the energy afresh.
func (c *Chain) measure() {
	slopes := c.slopes
	copy(slopes, c.graph.unary)
	c.energy = 0
	for word, ones := range c.labels {
		for ; ones != 0; ones &= ones - 1 {
			p := 64*word + bits.TrailingZeros64(ones)
			c.energy += slopes[p]
			neighbors, weights := c.graph.rows.Row(p)
			for i, q := range neighbors {
				slopes[q] += weights[i]
			}
		}
	}
}

func (c *Chain) begin(seed uint64) {
	c.noise, c.work = newNoise(seed), 0
	c.wakeAll()
	c.ForgetBest()
}

// ForgetBest makes the current labelling the best, even if it is worse.
func (c *Chain) ForgetBest() {
	copy(c.best, c.labels)
	c.bestEnergy = c.energy
}

func (c *Chain) keepBest() {
	if c.energy < c.bestEnergy {
		c.ForgetBest()
	}
}

// Current writes the chain's labelling to x and returns its energy, which is a
// running sum and so carries rounding errors.
func (c *Chain) Current(x []int32) float64 { return c.unpack(c.labels, c.energy, x) }

// Best is Current for the lowest labelling at the reset or at the end of any sweep since.
func (c *Chain) Best(x []int32) float64 { return c.unpack(c.best, c.bestEnergy, x) }

func (c *Chain) unpack(set []uint64, energy float64, x []int32) float64 {
	for p := range x {
		x[p] = int32(set[p/64] >> (p % 64) & 1)
	}
	return c.graph.constant + energy
}

// Work is in units of very roughly a nanosecond, and is counted so that a run repeats.
// These are the work of passing a word of variables, of visiting one, and of flipping it
// before its neighbours are told, which costs one each.
const wordWork, visitWork, flipWork = 10, 2, 20

func (c *Chain) wakeAll() {
	for i := range c.awake {
		c.awake[i] = math.MaxUint64
	}
	if rest := len(c.graph.unary) % 64; rest > 0 {
		c.awake[len(c.awake)-1] = 1<<rest - 1
	}
}
