package message

import (
	"math"
	"slices"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/multilabel"
)

var inf = math.Inf(1)

// vectors is the kernel for any numbers of labels. A message has a cost for each
// label, the least of them zero. A cost of +Inf marks a label that no feasible
// labelling takes, so hard constraints need no large weight.
type vectors struct {
	*network
	energy *multilabel.Energy // the model, or the same with its huge costs capped
	model  *multilabel.Energy
	edges  []edge
	edgeOf []int32 // for each arc
	arcs   []arc
	// messages has a block for each variable p, from block[p] on: its unary costs, and
	// then the message that comes in against each of its arcs.
	messages []float64
	block    []int
	ceiling  float64
	transformer
	cover

	belief, held, fresh []float64 // scratch, with room for the most labels
}

// edge is all the terms on the variables p < q.
type edge struct {
	p, q int32
	// toP and toQ are where the messages to p and to q start.
	toP, toQ int
	terms    []multilabel.Pair
	joint    *joint // nil unless a triplet covers the edge
}

// arc is what a pass needs of an edge, kept where the pass finds it next in memory.
type arc struct {
	out    int   // where the message that it sends starts
	form   *form // nil unless the edge is one term, which transform takes, and has no triplet
	weight float64
	labels int // of its head
}

// cost returns the edge's cost when p has label a and q has label b.
func (e *edge) cost(a, b int) float64 {
	var cost float64
	for _, t := range e.terms {
		if t.P == int(e.p) {
			cost += t.Cost(a, b)
		} else {
			cost += t.Cost(b, a)
		}
	}
	return cost
}

// gather adds up p's unary costs and the messages that come in against the arcs from..to.
func (k *vectors) gather(p int, from, to int32) []float64 {
	belief, inbox := k.belief[:k.energy.NumLabels(p)], k.inbox(p, from, to)
	for a := range belief {
		sum := k.messages[k.block[p]+a]
		for i := a; i < len(inbox); i += len(belief) {
			sum += inbox[i]
		}
		belief[a] = sum
	}
	return belief
}

// hand writes into held what an edge holds of a variable once it has been handed
// a share of the belief: that share, less what the edge itself had sent.
func hand(held, belief, received []float64, share float64) {
	for a, b := range belief {
		if held[a] = share*b - received[a]; b == inf {
			held[a] = inf
		}
	}
}

func (k *vectors) send(p int, from, to int32, share float64) float64 {
	belief := k.gather(p, k.first[p], k.first[p+1])
	bound := normalize(belief)
	held, inbox := k.held[:len(belief)], k.inbox(p, from, to)
	binary := len(belief) == 2 && belief[0]+belief[1] < inf && !k.Loopy
	for step := range to - from {
		// The backward pass meets a triplet's edges in the reverse of the forward order.
		i := from + step
		if from < k.split[p] {
			i = to - 1 - step
		}
		arc, received := &k.arcs[i], inbox[int(i-from)*len(belief):]
		message := k.messages[arc.out:][:arc.labels]
		if binary && arc.form != nil && len(arc.form.costs) == 4 && !arc.form.forbids {
			bound += k.sendBinary(arc, share*belief[0]-received[0], share*belief[1]-received[1], message)
			continue
		}
		fresh := k.fresh[:len(message)]
		hand(held, belief, received, share)
		if k.spend(len(held) + len(fresh) + arc.form.size()) {
			break
		}
		if arc.form != nil {
			k.transform(arc.form, arc.weight, held, fresh)
		} else if e := &k.edges[k.edgeOf[i]]; e.joint != nil {
			bound += k.sendCovered(e, p == int(e.p), held, fresh)
		} else {
			k.transformSlowly(e, p, held, fresh)
		}
		bound += k.store(message, fresh)
	}
	return bound
}

// sendBinary is transform and store, unrolled for the finite 2×2 tables that SRMP
// has nearly everywhere on a binary energy.
func (k *vectors) sendBinary(arc *arc, held0, held1 float64, message []float64) float64 {
	costs, w := arc.form.costs[:4], arc.weight
	m0, m1 := min(held0+w*costs[0], held1+w*costs[2]), min(held0+w*costs[1], held1+w*costs[3])
	least := min(m0, m1)
	k.moved(m1 - m0 - message[1] + message[0])
	message[0], message[1] = m0-least, m1-least
	return least
}

// store takes the least cost off a fresh message, keeps it, and returns that cost.
func (k *vectors) store(message, fresh []float64) float64 {
	least, change := normalize(fresh), k.change
	for b, m := range fresh[:len(message)] {
		old := message[b]
		if k.Loopy && m < inf && old < inf {
			// Round a loop of hard constraints, loopy messages would grow until they overflow.
			m = min(m+k.Damping*(old-m), k.ceiling)
		}
		if by := math.Abs(m - old); by > change {
			change = by
		}
		message[b] = m
	}
	k.change = change
	return least
}

// normalize takes the least cost off all of them, and returns it.
func normalize(costs []float64) float64 {
	least := minimum(costs)
	if least < inf {
		for a := range costs {
			costs[a] -= least
		}
	}
	return least
}

func minimum(costs []float64) float64 {
	least := inf
	for _, cost := range costs {
		least = min(least, cost)
	}
	return least
}

func (k *vectors) decode(x lsa.Labels) (float64, error) {
	for p := range x {
		if k.spend(k.block[p+1] - k.block[p]) {
			return 0, k.err
		}
		costs := k.gather(p, k.split[p], k.first[p+1])
		for i := k.first[p]; i < k.split[p]; i++ {
			if arc := &k.arcs[k.reverse[i]]; arc.form != nil && arc.form.kind == multilabel.KindExplicit {
				addScaled(costs, arc.weight, arc.form.costs[int(x[k.head[i]])*len(costs):])
				continue
			}
			e := &k.edges[k.edgeOf[i]]
			for b := range costs {
				costs[b] += e.cost(int(x[e.p]), b)
			}
			if e.joint != nil {
				k.lookAhead(e, int(x[e.p]), costs)
			}
		}
		least := minimum(costs)
		if least == inf { // earlier choices left no feasible label, so go by the belief alone
			costs = k.gather(p, k.first[p], k.first[p+1])
			least = minimum(costs)
		}
		x[p] = int32(slices.Index(costs, least))
	}
	return k.model.Eval(x)
}
