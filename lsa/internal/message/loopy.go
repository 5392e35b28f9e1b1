package message

import (
	"math"

	"github.com/lsalab/lsalab/lsa"
)

// loopy is the kernel for belief propagation on binary energies. A message is one
// number, as in [scalars], but is kept with the variable that receives it.
//
// Loopy messages need not settle, and then a difference in rounding grows into another
// labelling. So the order of the sums here is part of LBP's results, and has to stay.
type loopy struct {
	*network
	energy *lsa.Energy
	weight []float64 // of each arc's pair
	inbox  []float64 // the message that comes in against each arc
}

func newLoopy(net *network, e *lsa.Energy) *loopy {
	k := &loopy{network: net, energy: e, weight: make([]float64, 2*e.NumPairs()), inbox: make([]float64, 2*e.NumPairs())}
	var w float64 // of the pair last yielded
	edges := func(yield func(p, q int) bool) {
		for t := range e.Pairs() {
			if w = t.W; net.spend(1) || !yield(t.P, t.Q) {
				return
			}
		}
	}
	net.constant, net.scale = e.Constant(), e.Scale()
	net.graph = newGraph(e.NumVariables(), edges, func(_ int, i, j int32) {
		k.weight[i], k.weight[j] = w, w
		// The mean over the other variable's labels; zero would favour label 0.
		k.inbox[i], k.inbox[j] = w/2, w/2
	})
	return k
}

// send passes on the whole belief, which gives no bound.
func (k *loopy) send(p int, from, to int32, _ float64) float64 {
	belief := k.energy.Unary(p) + sum(k.inbox[k.first[p]:k.first[p+1]])
	inbox, damping, change := k.inbox, k.Damping, k.change
	received := inbox[from:to]
	weight, reverse := k.weight[from:to][:len(received)], k.reverse[from:to][:len(received)]
	for i, m := range received {
		fresh := negativePart(belief-m+weight[i]) - negativePart(belief-m)
		out := &inbox[reverse[i]]
		step := *out - fresh
		*out = fresh + damping*step
		if step = math.Abs(step); step > change {
			change = step
		}
	}
	k.change = change
	return 0
}

// sum keeps four totals, so that the additions need not wait for each other.
func sum(values []float64) float64 {
	var a, b, c, d float64
	for ; len(values) >= 4; values = values[4:] {
		a, b, c, d = a+values[0], b+values[1], c+values[2], d+values[3]
	}
	for _, v := range values {
		a += v
	}
	return (a + b) + (c + d)
}

func (k *loopy) decode(x lsa.Labels) (float64, error) {
	var energy float64
	for p := range x {
		from, to := k.first[p], k.split[p]
		cost, weight := k.energy.Unary(p), k.weight[from:to]
		for i, q := range k.head[from:to] {
			cost += weight[i] * float64(x[q])
		}
		x[p] = 0
		if cost+sum(k.inbox[to:k.first[p+1]]) < 0 {
			x[p] = 1
			energy += cost
		}
	}
	return k.constant + energy, nil
}
