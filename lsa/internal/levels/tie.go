package levels

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/lsalab/lsalab/lsa/internal/stencil"
)

const (
	// strong is the share of a variable's strongest pair that a pair needs, to tie it.
	strong = 0.6
	// jitter varies the pulls by up to this share, so that each call makes other groups.
	jitter = 0.2
	// discord is how much a pair's pull is weakened if the fields want it broken.
	discord = 4.0
)

// Tie groups variables along strong pairs that x satisfies, so that x is a labelling of the
// groups too. A variable without a group takes all such neighbours that have none. Failing
// that, it joins the group of the strongest. One whose label no neighbour can change is fixed.
func (t Terms) Tie(ctx context.Context, x []int32, rng *rand.Rand) (Map, error) {
	const none Link = math.MinInt32
	m, r, sizes := Map{Links: make([]Link, len(x))}, t.reader(), t.sizes()
	for p := range sizes {
		s := &sizes[p]
		if s.field *= signs[x[p]&1]; s.field >= s.sum/2 {
			m.Links[p] = linkTo(fixed, x[p])
		} else {
			m.Links[p] = none
		}
	}
	noise, start := rng.Uint64(), rng.IntN(len(x))
	for i := range x {
		if i%pollPeriod == 0 && ctx.Err() != nil {
			return Map{}, ctx.Err()
		}
		p := int32(i + start)
		if int(p) >= len(x) {
			p -= int32(len(x))
		}
		if m.Links[p] != none {
			continue
		}
		var partner int32
		var best float64
		var free [64]int32
		count, twice := 0, false
		neighbors, weights := r.row(p)
		for k, q := range neighbors {
			pull := -weights[k] * signs[(x[p]^x[q])&1]
			if pull <= strong*sizes[p].strongest {
				continue
			}
			if a, b := sizes[p].field, sizes[q].field; a*b < 0 {
				if pull -= discord * min(math.Abs(a), math.Abs(b)); pull <= strong*sizes[p].strongest {
					continue
				}
			}
			switch link := m.Links[q]; {
			case link == none && pull > strong*sizes[q].strongest && count < len(free):
				free[count] = q
				count++
			case link >= 0:
				if best > 0 && link.Group() == m.Links[partner].Group() {
					twice = true
				}
				noise = noise*6364136223846793005 + 1442695040888963407
				if pull *= 1 + float64(jitter*0x1p-24*float64(int64(noise>>40))); pull > best {
					partner, best = q, pull
				}
			}
		}
		if best > 0 && (count == 0 || twice && t.Rows == nil) {
			m.Links[p] = m.Links[partner] ^ Link(x[p]^x[partner])
			continue
		}
		m.Links[p] = linkTo(int32(m.Size), 0)
		for _, q := range free[:count] {
			m.Links[q] = linkTo(int32(m.Size), x[p]^x[q])
		}
		m.Size++
	}
	return m, nil
}

// size describes the terms of one variable.
type size struct {
	strongest, sum float64 // of |w|
	field          float64 // the cost of label 1, with every pair in Potts form
}

func (s *size) add(w float64) {
	s.strongest, s.sum, s.field = larger(s.strongest, w), s.sum+math.Abs(w), s.field+w/2
}

func (t Terms) sizes() []size {
	sizes := make([]size, len(t.Unary))
	if t.Rows != nil {
		for p, u := range t.Unary {
			s := size{field: u}
			_, weights := t.Rows.Row(p)
			for _, w := range weights {
				s.add(w)
			}
			sizes[p] = s
		}
		return sizes
	}
	var reaches []stencil.Reach
	for line := range t.Stencil.NumLines() {
		first := line * t.Stencil.Width
		for p := first; p < first+t.Stencil.Width; p++ {
			sizes[p].field = t.Unary[p]
		}
		reaches = t.Stencil.Reaches(line, anySign, reaches[:0])
		for _, reach := range reaches {
			reached := sizes[first+reach.From:][:len(reach.Weights)]
			for i, w := range reach.Weights {
				reached[i].add(w)
			}
		}
	}
	return sizes
}

// larger is max(size, |w|) by their bits, which needs no branch.
func larger(size, w float64) float64 {
	return math.Float64frombits(max(math.Float64bits(size), math.Float64bits(w)&^(1<<63)))
}
