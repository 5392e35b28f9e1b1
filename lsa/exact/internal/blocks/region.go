package blocks

import (
	"cmp"
	"context"
	"slices"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/exact/internal/certify"
	"github.com/lsalab/lsalab/lsa/exact/internal/spin"
	"github.com/lsalab/lsalab/lsa/exact/internal/workers"
)

// Unsettled returns the blocks where x is more than the tolerance above the table's minimum, and all within
// reach of them. A block is given by its top left pixel, and those that share a pixel are in one group.
func (s *Search) Unsettled(x lsa.Labels, tolerance float64, reach int) (groups [][]int) {
	width := s.columns + 1
	marked := make([]bool, len(x))
	for p, t := range s.Tables() {
		marked[p] = value(t, [4]int32{x[p], x[p+1], x[p+width], x[p+width+1]}) > t.Least()+tolerance+0x1p-50*t.Size()
	}
	for row := range s.rows {
		spread(marked[row*width:], s.columns, 1, reach)
	}
	for column := range s.columns {
		spread(marked[column:], s.rows, width, reach)
	}
	for first := range marked {
		if !marked[first] {
			continue
		}
		group := []int{first}
		marked[first] = false
		for i := 0; i < len(group); i++ {
			for _, step := range []int{-width - 1, -width, -width + 1, -1, 1, width - 1, width, width + 1} {
				if p := group[i] + step; p >= 0 && marked[p] {
					group, marked[p] = append(group, p), false
				}
			}
		}
		groups = append(groups, group)
	}
	return groups
}

// spread widens the marks on a line of n entries.
func spread(line []bool, n, stride, reach int) {
	until := -1
	for ahead := range n + reach {
		if ahead < n && line[ahead*stride] {
			until = ahead + reach
		}
		if i := ahead - reach; i >= 0 && i <= until {
			line[i*stride] = true
		}
	}
}

// solved is a region with its best labels.
type solved struct {
	certify.Region
	labels lsa.Labels
}

// Solve minimises the sum of each group's tables by dynamic programming, in about that many steps a block.
// It returns x with the groups' best labels, and a certified bound in which each group counts with its
// minimum, and each other block with its own. The idea is that of CombiLP (Savchynskyy et al., NIPS 2013).
func (s *Search) Solve(ctx context.Context, pool *workers.Pool, groups [][]int, steps int, x lsa.Labels) (lsa.Labels, float64, error) {
	found := make([][]solved, len(groups))
	err := pool.Each(ctx, len(groups), func(i int) (err error) {
		found[i], err = s.solveGroup(ctx, groups[i], steps)
		return err
	})
	if err != nil {
		return nil, 0, err
	}
	x, grouped := slices.Clone(x), make([]bool, len(x))
	var regions []certify.Region
	for _, r := range slices.Concat(found...) {
		for i, p := range r.Pixels {
			x[p] = r.labels[i]
		}
		regions = append(regions, r.Region)
	}
	for _, p := range slices.Concat(groups...) {
		grouped[p] = true
	}
	others := func(yield func(int, *certify.Table) bool) {
		for p, t := range s.Tables() {
			if !grouped[p] && !yield(p, t) {
				return
			}
		}
	}
	return x, certify.Blocks(s.energy, others, regions), nil
}

// solveGroup cuts a group in halves until they are narrow enough.
func (s *Search) solveGroup(ctx context.Context, group []int, steps int) ([]solved, error) {
	const minSteps, maxSteps = 64, 1 << 26 // A step leaves a byte behind.
	region, err := s.sum(group)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	p := spin.FromEnergy(region.Energy)
	if order, ok := p.Graph().NarrowOrder(min(max(steps, minSteps)*len(group), maxSteps)); ok {
		var spins []int8
		spins, region.Bound = certify.Eliminate(p, order)
		return []solved{{region, p.Labels(spins)}}, nil
	}
	s.sortAlongLongerSide(group)
	first, err := s.solveGroup(ctx, group[:len(group)/2], steps)
	if err != nil {
		return nil, err
	}
	second, err := s.solveGroup(ctx, group[len(group)/2:], steps)
	return append(first, second...), err
}

func (s *Search) sortAlongLongerSide(group []int) {
	width := s.columns + 1
	byColumn := func(p, q int) int { return cmp.Or(p%width-q%width, p-q) }
	columns := slices.MaxFunc(group, byColumn)%width - slices.MinFunc(group, byColumn)%width
	if rows := slices.Max(group)/width - slices.Min(group)/width; columns > rows {
		slices.SortFunc(group, byColumn)
	} else {
		slices.Sort(group)
	}
}

// sum adds up the tables of some blocks.
func (s *Search) sum(group []int) (region certify.Region, err error) {
	width := s.columns + 1
	for _, p := range group {
		region.Pixels = append(region.Pixels, p, p+1, p+width, p+width+1)
	}
	slices.Sort(region.Pixels)
	region.Pixels = slices.Compact(region.Pixels)
	sum := lsa.NewBuilder(len(region.Pixels))
	pair := func(i, j int, cost float64) { sum.AddTable(i, j, cost, -cost, -cost, cost) }
	var t certify.Table
	for _, p := range group {
		s.diagonals[p%width+p/width].read(p/width, &t)
		top, _ := slices.BinarySearch(region.Pixels, p)
		bottom, _ := slices.BinarySearch(region.Pixels, p+width)
		sum.AddUnary(top, t.A, -t.A)
		sum.AddUnary(top+1, t.B, -t.B)
		sum.AddUnary(bottom, t.C, -t.C)
		sum.AddUnary(bottom+1, t.D, -t.D)
		pair(top, top+1, t.AB)
		pair(top, bottom, t.AC)
		pair(top+1, bottom+1, t.BD)
		pair(bottom, bottom+1, t.CD)
		pair(top, bottom+1, t.AD)
		pair(top+1, bottom, t.BC)
	}
	region.Energy, err = sum.Build()
	return region, err
}
