package message

import (
	"cmp"
	"math"
	"slices"

	"github.com/lsalab/lsalab/lsa/multilabel"
)

// newVectors leaves its work half done if the run ends, as the network's error then says.
func newVectors(net *network, e *multilabel.Energy) *vectors {
	most := e.MaxLabels()
	net.constant, net.scale = e.Constant(), e.Scale()
	k := &vectors{
		network: net, energy: e, transformer: newTransformer(most), ceiling: 4 * e.Scale() * float64(e.NumVariables()),
		belief: make([]float64, most), held: make([]float64, most), fresh: make([]float64, most),
		edges: make([]edge, 0, e.NumPairs()),
	}
	terms := make([]multilabel.Pair, 0, e.NumPairs())
	for t := range e.Pairs() {
		if terms = append(terms, t); k.spend(1) {
			return k
		}
	}
	for len(terms) > 0 && !k.spend(1) {
		p, q, count := min(terms[0].P, terms[0].Q), max(terms[0].P, terms[0].Q), 1
		for count < len(terms) && min(terms[count].P, terms[count].Q) == p && max(terms[count].P, terms[count].Q) == q {
			count++
		}
		k.edges = append(k.edges, edge{p: int32(p), q: int32(q), terms: terms[:count]})
		terms = terms[count:]
	}
	k.layOut()
	// Starting at a table's means, it does not matter which unary costs were folded into it.
	for i := 0; i < len(k.edges) && !k.spend(4); i++ {
		edge := &k.edges[i]
		for _, t := range edge.terms {
			for _, p := range [2]int{t.P, t.Q} {
				if t.Table.Kind() != multilabel.KindExplicit {
					continue
				}
				// A huge cost would round away the others, and make the first bounds false.
				if means := k.formOf(t, p).means; math.Abs(t.Weight)*max(slices.Max(means), -slices.Min(means)) <= k.ceiling {
					addScaled(k.messageTo(p, edge), t.Weight, means)
				}
			}
		}
	}
	return k
}

// negativeCosts adds up each term's least cost, if that is below zero.
func (k *vectors) negativeCosts() (sum float64) {
	for p := 0; p < len(k.split) && !k.spend(1); p++ {
		sum += min(minimum(k.messages[k.block[p]:][:k.energy.NumLabels(p)]), 0)
	}
	for t := range k.energy.Pairs() {
		if k.spend(1) {
			break
		}
		if form := k.formOf(t, t.P); form.kind != multilabel.KindExplicit {
			sum += min(t.Cost(0, max(k.energy.NumLabels(t.P), k.energy.NumLabels(t.Q))-1), 0)
		} else if t.Weight < inf {
			sum += min(t.Weight*form.least, t.Weight*form.greatest)
		}
	}
	return sum
}

func addScaled(to []float64, factor float64, values []float64) {
	for i, v := range values[:len(to)] {
		to[i] += factor * v
	}
}

// layOut makes the graph, with each variable's arcs in order of their heads, and
// moves the messages to their places.
func (k *vectors) layOut() {
	order := make([]int32, len(k.edges))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(i, j int32) int {
		if k.spend(1) {
			return 0
		}
		return int(cmp.Or(k.edges[i].p-k.edges[j].p, k.edges[i].q-k.edges[j].q))
	})
	k.edgeOf = make([]int32, 2*len(order))
	k.graph = newGraph(k.energy.NumVariables(), func(yield func(p, q int) bool) {
		for _, i := range order {
			if k.spend(1) || !yield(int(k.edges[i].p), int(k.edges[i].q)) {
				return
			}
		}
	}, func(rank int, i, j int32) { k.edgeOf[i], k.edgeOf[j] = order[rank], order[rank] })
	if k.err == nil {
		k.placeMessages()
	}
}

func (k *vectors) placeMessages() {
	old := k.messages
	k.block = make([]int, len(k.first))
	for p := range k.split {
		k.block[p+1] = k.block[p] + k.energy.NumLabels(p)*int(1+k.first[p+1]-k.first[p])
	}
	k.messages, k.arcs = make([]float64, k.block[len(k.split)]), make([]arc, len(k.head))
	for p := range k.split {
		if k.spend(k.block[p+1] - k.block[p]) {
			return
		}
		labels, at := k.energy.NumLabels(p), k.block[p]
		for a := range labels {
			k.messages[at+a] = k.energy.Unary(p, a)
		}
		for i := k.first[p]; i < k.first[p+1]; i++ {
			at += labels
			e := &k.edges[k.edgeOf[i]]
			if old != nil {
				copy(k.messages[at:at+labels], old[*e.to(p):])
			}
			*e.to(p) = at
			incoming := &k.arcs[k.reverse[i]]
			*incoming = arc{out: at, labels: labels}
			if len(e.terms) != 1 || e.joint != nil {
				continue
			}
			if t := e.terms[0]; k.formOf(t, p).takes(t.Weight) {
				incoming.form, incoming.weight = k.formOf(t, int(k.head[i])), t.Weight
			}
		}
	}
}

// to returns where the message to p starts.
func (e *edge) to(p int) *int {
	if p == int(e.p) {
		return &e.toP
	}
	return &e.toQ
}

func (k *vectors) messageTo(p int, e *edge) []float64 {
	return k.messages[*e.to(p):][:k.energy.NumLabels(p)]
}

// inbox returns the messages that come in against the arcs from..to of p.
func (k *vectors) inbox(p int, from, to int32) []float64 {
	labels := k.energy.NumLabels(p)
	return k.messages[k.block[p]+labels*int(1+from-k.first[p]):][:labels*int(to-from)]
}
