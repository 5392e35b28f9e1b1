package message

import (
	"math"

	"github.com/lsalab/lsalab/lsa"
)

// scalars is the kernel for TRW-S on binary energies. A message or a belief is one number:
// the cost of label 1, with that of label 0 held at zero.
//
// Both messages of a pair are kept with its earlier variable, and both are computed
// there. So a pass reads the pairs in order, and jumps about only among the variables.
type scalars struct {
	*network
	energy    *lsa.Energy
	pairs     []pair
	later     []int32 // the later variable of each pair
	start     []int32 // the pairs of p with later variables run from start[p] to start[p+1]
	variables []variable
}

type pair struct{ weight, toEarlier, toLater float64 }

type variable struct {
	fromLater float64 // the sum of those messages
	// passing is, from a forward pass on, the sum of the messages from earlier variables.
	// The backward pass replaces it by the share of the belief that goes to them.
	passing float64
}

func newScalars(net *network, e *lsa.Energy) *scalars {
	n := e.NumVariables()
	k := &scalars{
		network: net, energy: e, pairs: make([]pair, 0, e.NumPairs()), later: make([]int32, 0, e.NumPairs()),
		start: make([]int32, n+1), variables: make([]variable, n),
	}
	net.constant, net.scale = e.Constant(), e.Scale()
	net.graph = graph{first: make([]int32, n+1), split: make([]int32, n)} // for the schedule, which only counts arcs
	for t := range e.Pairs() {
		if net.spend(1) {
			return k
		}
		// The mean over the other variable's labels; zero would favour label 0.
		k.pairs, k.later = append(k.pairs, pair{t.W, t.W / 2, t.W / 2}), append(k.later, int32(t.Q))
		k.variables[t.P].fromLater += t.W / 2
		k.start[t.P+1]++
		k.split[t.Q]++
	}
	for p := range n {
		k.split[p] += k.first[p]
		k.first[p+1] = k.split[p] + k.start[p+1]
		k.start[p+1] += k.start[p]
	}
	return k
}

// negativePart is min(v, 0) without a branch.
func negativePart(v float64) float64 { return (v - math.Abs(v)) / 2 }

func (k *scalars) pairsOf(p int) ([]pair, []int32) {
	from, to := k.start[p], k.start[p+1]
	return k.pairs[from:to], k.later[from:to]
}

func (k *scalars) clearPassing() {
	for p := range k.variables {
		k.variables[p].passing = 0
	}
}

func (k *scalars) send(p int, from, to int32, share float64) float64 {
	v, bound := &k.variables[p], 0.0
	if !k.forward {
		v.fromLater, bound = k.receiveFromLater(p)
	} else if p == 0 {
		k.clearPassing()
	}
	belief := k.energy.Unary(p) + (v.passing + v.fromLater)
	if k.forward {
		bound = k.sendToLater(p, share*belief)
	} else {
		v.passing = share * belief
	}
	return bound + (1-share*float64(to-from))*negativePart(belief)
}

func (k *scalars) sendToLater(p int, sent float64) (bound float64) {
	pairs, later := k.pairsOf(p)
	variables, change := k.variables, k.change
	for i, q := range later[:len(pairs)] {
		t := &pairs[i]
		ifZero, step := update(&t.toLater, sent-t.toEarlier, t.weight)
		variables[q].passing += t.toLater
		if bound += ifZero; math.Abs(step) > change {
			change = math.Abs(step)
		}
	}
	k.change = change
	return bound
}

func (k *scalars) receiveFromLater(p int) (received, bound float64) {
	pairs, later := k.pairsOf(p)
	variables, change := k.variables, k.change
	later = later[:len(pairs)]
	for i := len(pairs) - 1; i >= 0; i-- { // in the direction of the pass, which the processor can foresee
		t, q := &pairs[i], later[i]
		ifZero, step := update(&t.toEarlier, variables[q].passing-t.toLater, t.weight)
		received += t.toEarlier
		if bound += ifZero; math.Abs(step) > change {
			change = math.Abs(step)
		}
	}
	k.change = change
	return received, bound
}

// update renews the message from a variable whose label 1 costs that much. It returns
// the pair's least cost if the receiver is 0, and by how much the message was too high.
func update(message *float64, cost, weight float64) (ifZero, step float64) {
	ifZero = negativePart(cost)
	fresh := negativePart(cost+weight) - ifZero
	step, *message = *message-fresh, fresh
	return ifZero, step
}

func (k *scalars) decode(x lsa.Labels) (float64, error) {
	var energy float64
	k.clearPassing() // here, the weights of the pairs with earlier ones
	for p := range x {
		v := k.variables[p]
		cost := k.energy.Unary(p) + v.passing
		if x[p] = 0; cost+v.fromLater >= 0 {
			continue
		}
		x[p], energy = 1, energy+cost
		pairs, later := k.pairsOf(p)
		for i, q := range later {
			k.variables[q].passing += pairs[i].weight
		}
	}
	return k.constant + energy, nil
}
