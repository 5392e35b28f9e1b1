package local

import (
	"context"
	"math"

	"github.com/lsalab/lsalab/lsa/internal/mincut"
)

type solveScratch struct {
	least    []float64 // the lowest that flipping a variable could cost, with its neighbours' help
	toTurned []float64 // Σ |J| over its pairs in the cut whose other end is turned
	node     []int32   // its number in the cut, or −1
	out      []int32
	chosen   []bool
	pairs    []pair
	cut      mincut.Cut
}

type pair struct {
	p, q int32
	w    float64
}

// Solve appends the flips that minimise the model plus their prices, which may be nil.
func (pr *Problem) Solve(ctx context.Context, threads int, prices []float64, flips []int32) ([]int32, error) {
	count, err := pr.prune(prices)
	if count == 0 {
		return flips, err
	}
	if err := pr.listPairs(); err != nil {
		return nil, err
	}
	cut := &pr.cut
	if err := cut.Reset(ctx, threads, count, pr.keptPairs); err != nil {
		return nil, err
	}
	for i, node := range pr.node {
		if node < 0 {
			continue
		}
		cost := pr.Cost[i]
		if prices != nil {
			cost += prices[i]
		}
		cut.SetCost(int(node), cost*float64(1-2*pr.Turned[i])+pr.toTurned[i])
	}
	if err := cut.Solve(ctx); err != nil {
		return nil, err
	}
	for i, node := range pr.node {
		if node >= 0 && cut.Label(int(node)) != int32(pr.Turned[i]) {
			flips = append(flips, int32(i))
		}
	}
	return flips, nil
}

// keptPairs yields the pairs of the cut. Its labels are d_p ⊕ turned_p, which makes each of them −|J|.
func (pr *Problem) keptPairs(yield func(mincut.Pair) bool) {
	for _, t := range pr.pairs {
		if !yield(mincut.Pair{P: int(t.p), Q: int(t.q), W: t.w}) {
			return
		}
	}
}

// listPairs lists the kept pairs among the variables that are left.
func (pr *Problem) listPairs() error {
	pr.pairs, pr.toTurned = sized(pr.pairs, int(pr.first[len(pr.node)])/2+1), sized(pr.toTurned, len(pr.node))
	pairs, count := pr.pairs, 0
	for i, node := range pr.node {
		if err := pr.poll(i); err != nil {
			return err
		}
		if node < 0 {
			continue
		}
		var toTurned float64
		for _, l := range pr.row(int32(i)) {
			other, size := pr.node[l.to], math.Abs(l.j)
			pairs[count] = pair{node, other, -size}
			count += int(bit(l.kept) & bit(other > node))
			toTurned += size * float64(bit(l.kept)&bit(other >= 0)&uint8(pr.Turned[l.to]))
		}
		pr.toTurned[i] = toTurned
	}
	pr.pairs = pairs[:count]
	return nil
}

// prune takes out each variable that cannot gain even if all its neighbours help, which
// leaves those with less help. It numbers and counts the rest.
func (pr *Problem) prune(prices []float64) (count int, _ error) {
	n := len(pr.Variables)
	pr.least, pr.node, pr.out = sized(pr.least, n), sized(pr.node, n), pr.out[:0]
	least, node := pr.least, pr.node
	for i := range least {
		if least[i], node[i] = pr.Cost[i]+pr.help[i], 0; prices != nil {
			least[i] += prices[i]
		}
		if least[i] >= 0 {
			pr.out = append(pr.out, int32(i))
		}
	}
	for next := 0; next < len(pr.out); next++ {
		if err := pr.poll(next); err != nil {
			return 0, err
		}
		i := pr.out[next]
		if node[i] < 0 || least[i] < 0 {
			continue
		}
		node[i] = -1
		for _, l := range pr.row(i) {
			switch k := l.to; {
			case node[k] < 0:
			case l.kept && l.j < 0:
				if least[k] < 0 && least[k]-l.j >= 0 {
					pr.out = append(pr.out, k)
				}
				least[k] -= l.j
			case pr.ranked && !l.kept && l.j > 0 && pr.Rank[k] > pr.Rank[i]:
				least[k] -= l.j
				pr.Cost[k] -= l.j
				pr.Cost[i] += l.j
			}
		}
	}
	for i := range node {
		if node[i] == 0 {
			node[i] = int32(count)
			count++
		}
	}
	return count, nil
}
