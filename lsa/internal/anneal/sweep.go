package anneal

import (
	"math"
	"math/bits"
)

// cost is what flipping p would add to the energy.
func (c *Chain) cost(p int) float64 { return signed(c.slopes[p], c.labels[p>>6]>>(p&63)) }

// signed negates v if the lowest bit is set.
func signed(v float64, bit uint64) float64 {
	return math.Float64frombits(math.Float64bits(v) ^ bit<<63)
}

func (c *Chain) flip(p int) {
	g, slopes, awake := c.graph, c.slopes, c.awake
	direction := signed(1, c.labels[p>>6]>>(p&63))
	c.energy += direction * slopes[p]
	c.labels[p>>6] ^= 1 << (p & 63)
	neighbors, weights := g.rows.Row(p)
	c.work += flipWork + int64(len(neighbors))
	weights = weights[:len(neighbors)]
	for i, q := range neighbors {
		slopes[q] += direction * weights[i]
	}
	for _, m := range g.masks[g.first[p]:g.first[p+1]] {
		awake[m.word] |= m.bits
	}
}

// Sweep offers each variable in turn a flip, which is taken with probability
// min(1, exp(−cost/temperature)).
//
// Most variables of a cold chain sleep, and a sweep skips them. It jumps from one
// sleeper that has drawn more than sleepCost to the next, which keeps their odds.
func (c *Chain) Sweep(temperature float64) {
	if temperature > c.temperature {
		c.wakeAll()
	}
	c.temperature = temperature
	n, drowsy := len(c.graph.unary), sleepCost*temperature
	lucky := c.noise.gap()
	for word := range c.awake {
		visited := c.sweepWord(word, temperature)
		c.work += wordWork + visitWork*int64(bits.OnesCount64(visited))
		for end := min(64*word+64, n); lucky < end; lucky += 1 + c.noise.gap() {
			if visited>>(lucky&63)&1 == 0 && c.cost(lucky) < drowsy+temperature*c.noise.exponential() {
				c.flip(lucky)
				c.awake[word] |= 1 << (lucky & 63)
			}
		}
	}
	c.keepBest()
}

// sweepWord visits those of 64 variables that are awake, and returns them.
func (c *Chain) sweepWord(word int, temperature float64) (visited uint64) {
	pending := c.awake[word]
	if pending == 0 {
		return 0
	}
	slopes, labels := (*[64]float64)(c.slopes[64*word:]), c.labels[word]
	noise, drowsy := c.noise, sleepCost*temperature
	var asleep uint64
	for pending != 0 {
		i := bits.TrailingZeros64(pending) & 63
		bit := pending & -pending
		pending, visited = pending^bit, visited|bit
		cost := signed(slopes[i], labels>>i)
		asleep |= math.Float64bits(drowsy-cost) >> 63 << i
		if cost < temperature*noise.exponential() {
			c.awake[word] &^= asleep &^ bit
			c.flip(64*word + i)
			asleep, pending = 0, c.awake[word]&-(bit<<1)
		}
	}
	c.awake[word] &^= asleep
	c.noise = noise
	return visited
}

// Descend flips variables that lower the energy until none does.
func (c *Chain) Descend() {
	tolerance := 1e-12 * c.graph.scale
	c.temperature = 0
	for moved := true; moved; {
		moved = false
		for word := range c.awake {
			for c.awake[word] != 0 {
				p := 64*word + bits.TrailingZeros64(c.awake[word])
				c.awake[word] &= c.awake[word] - 1
				if c.cost(p) < -tolerance {
					c.flip(p)
					moved = true
				}
			}
		}
	}
	c.keepBest()
}
