package simd

// Lanes is the number of chains that are solved side by side.
const Lanes = 8

// Vector has a number for each lane. A byte of labels has lane j in bit j.
type Vector = [Lanes]float32

// Term adds Weights[c] to the cost of label 1 at cell c, in the lanes that have a 1 in Labels[c].
type Term struct {
	Weights []Vector
	Labels  []uint8
}

// Chains is eight chains of binary variables, each with the energy Σ h_c s_c + Σ Links_c s_c s_{c+1},
// where h is Unary plus Heat times Noise plus the Terms. All numbers must be finite.
type Chains struct {
	Unary []Vector
	// Noise holds the lanes of one cell after another.
	Noise []float32
	// Links ends with zeros.
	Links []Vector
	Terms []Term
	Heat  float32

	// choices has, for each cell, its best label if the next one has 0, and if it has 1.
	choices [][2]uint8
}

// Minimize writes each chain's minimiser to labels, whose length is a multiple of 4, and
// reports whether any label changed. A term may read those labels: it sees the old ones.
func (c *Chains) Minimize(labels []uint8) bool { return c.minimize(labels, chainsForward) }

func (c *Chains) minimize(labels []uint8, forward func(*Chains)) bool {
	n := len(labels)
	short := n == 0 || n%4 != 0 || len(c.Unary) < n || len(c.Noise) < n*Lanes || len(c.Links) < n
	for _, t := range c.Terms {
		short = short || len(t.Weights) < n || len(t.Labels) < n
	}
	if short {
		panic("simd: the chains do not fit their labels")
	}
	if len(c.choices) != n {
		c.choices = make([][2]uint8, n)
	}
	forward(c)
	var next, changed uint8
	for i, choices := n-1, c.choices[:n]; i >= 0; i-- {
		next = choices[i][0] ^ (choices[i][0]^choices[i][1])&next
		changed |= labels[i] ^ next
		labels[i] = next
	}
	return changed != 0
}

// spread turns a byte of labels into a vector of zeros and ones.
var spread = func() (table [256]Vector) {
	for labels := range table {
		for lane := range Lanes {
			table[labels][lane] = float32(labels >> lane & 1)
		}
	}
	return table
}()

// chainsForwardGo fills in the choices by dynamic programming. With m the cost of label 1
// over label 0 at a cell, given the best labels before it, the next cell's label 1 inherits
//
//	min(0, m + link) − min(0, m) = min(max(−m, 0), max(m, 0) + link)
//
// The right side keeps the link's digits however large m is.
func chainsForwardGo(c *Chains) {
	var inherited Vector
	for i := range c.choices {
		u, z := &c.Unary[i], (*Vector)(c.Noise[i*Lanes:])
		// The conversions forbid a fused multiply-add. The products with a label are exact anyway.
		h0, h1, h2, h3 := float32(c.Heat*z[0])+u[0], float32(c.Heat*z[1])+u[1], float32(c.Heat*z[2])+u[2], float32(c.Heat*z[3])+u[3]
		h4, h5, h6, h7 := float32(c.Heat*z[4])+u[4], float32(c.Heat*z[5])+u[5], float32(c.Heat*z[6])+u[6], float32(c.Heat*z[7])+u[7]
		for k := range c.Terms {
			w, s := &c.Terms[k].Weights[i], &spread[c.Terms[k].Labels[i]]
			h0, h1, h2, h3 = h0+w[0]*s[0], h1+w[1]*s[1], h2+w[2]*s[2], h3+w[3]*s[3]
			h4, h5, h6, h7 = h4+w[4]*s[4], h5+w[5]*s[5], h6+w[6]*s[6], h7+w[7]*s[7]
		}
		h, links := Vector{h0, h1, h2, h3, h4, h5, h6, h7}, &c.Links[i]
		var after0, after1 uint32
		for lane := Lanes - 1; lane >= 0; lane-- {
			m := h[lane] + inherited[lane]
			if m < 0 {
				after0, after1, inherited[lane] = after0<<1|1, after1<<1, -m
				if links[lane] < -m {
					after1, inherited[lane] = after1|1, links[lane]
				}
				continue
			}
			after0, after1, inherited[lane] = after0<<1, after1<<1, 0
			if one := m + links[lane]; one < 0 {
				after1, inherited[lane] = after1|1, one
			}
		}
		c.choices[i] = [2]uint8{uint8(after0), uint8(after1)}
	}
}
