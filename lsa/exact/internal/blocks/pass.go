package blocks

import (
	"context"

	"github.com/lsalab/lsalab/lsa/exact/internal/workers"
	"github.com/lsalab/lsalab/lsa/internal/simd"
)

const (
	// minStripe is the fewest rows that are worth a thread.
	minStripe = 96
	// A stripe tells the next one how far it has come after every lead diagonals.
	lead = 32
)

// direction is that of a sweep. On the way back, the picture is seen turned by half a circle.
type direction struct {
	step  int
	roles [coefficients]int // the coefficient that stands for each
}

var (
	forward  = direction{1, [...]int{a, b, c, d, ab, ac, bd, cd, ad, bc}}
	backward = direction{-1, [...]int{d, c, b, a, cd, bd, ac, ab, ad, bc}}
)

// Pass sweeps from the top left to the bottom right, and back.
func (s *Search) Pass(ctx context.Context, pool *workers.Pool) error {
	if err := s.sweep(ctx, pool, &forward); err != nil {
		return err
	}
	return s.sweep(ctx, pool, &backward)
}

// sweep gives each thread a stripe of rows, which follows the stripe before it.
// Each table meets the same sums in the same order, however many stripes there are.
func (s *Search) sweep(ctx context.Context, pool *workers.Pool, way *direction) error {
	stripes, count := max(1, min(pool.Threads(), s.rows/minStripe)), len(s.diagonals)
	passed := make([]chan struct{}, stripes)
	for i := range passed {
		passed[i] = make(chan struct{}, count/lead+1)
	}
	return pool.Each(ctx, stripes, func(i int) error {
		from, to := i*s.rows/stripes, (i+1)*s.rows/stripes
		k := 0
		if way.step < 0 {
			from, to, k = s.rows-to, s.rows-from, count-1
		}
		room := make([]float64, 6*(to-from))
		for done := 0; done < count; done += lead {
			if i > 0 {
				select {
				case <-passed[i-1]:
				case <-ctx.Done():
					return ctx.Err()
				}
			}
			for range min(lead, count-1-done) {
				s.send(way, k, from, to, room)
				k += way.step
			}
			passed[i] <- struct{}{}
		}
		return nil
	})
}

// send has each block of diagonal k in those rows pass half of what it knows to the block below, and half to that on its right.
func (s *Search) send(way *direction, k, from, to int, room []float64) {
	here, next, role := &s.diagonals[k], &s.diagonals[k+way.step], &way.roles
	from, to = max(from, here.top), min(to, here.top+here.length)
	n := to - from
	if n <= 0 {
		return
	}
	plane := func(coefficient int) []float64 { return here.planes[role[coefficient]*here.length+from-here.top:][:n] }
	tables := simd.Blocks{
		A: plane(a), B: plane(b), C: plane(c), D: plane(d),
		AB: plane(ab), AC: plane(ac), BD: plane(bd), CD: plane(cd), AD: plane(ad), BC: plane(bc),
	}
	m := simd.Messages{B: room[:n], DWithB: room[n : 2*n], BD: room[2*n : 3*n], C: room[3*n : 4*n], DWithC: room[4*n : 5*n], CD: room[5*n : 6*n]}
	simd.MinMarginals(&m, &tables, n, 0.5)
	transfer := func(amounts, mine []float64, theirs, shift int) {
		if first, last := max(from, next.top-shift), min(to, next.top+next.length-shift); first < last {
			simd.Transfer(mine[first-from:], next.planes[role[theirs]*next.length+first+shift-next.top:], amounts[first-from:last-from])
		}
	}
	transfer(m.C, tables.C, a, way.step)
	transfer(m.DWithC, tables.D, b, way.step)
	transfer(m.CD, tables.CD, ab, way.step)
	transfer(m.B, tables.B, a, 0)
	transfer(m.DWithB, tables.D, c, 0)
	transfer(m.BD, tables.BD, ac, 0)
}
