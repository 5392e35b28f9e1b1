package benchmarks

import (
	"context"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/lsalab/lsalab/flow"
	"github.com/lsalab/lsalab/lsa"
)

// cuts is a graph, and for each of its cuts the terminals that change.
type cuts struct {
	nodes  int
	edges  []flow.Edge
	rounds [][]terminals
}

type terminals struct {
	node         int
	source, sink float64
}

// cutsOf records the cuts of LSA-TR, with its defaults, on e.
func cutsOf(b *testing.B, e *lsa.Energy) cuts {
	c := cuts{nodes: e.NumVariables()}
	reach, last := make([]float64, c.nodes), make([]float64, c.nodes)
	for pair := range e.Pairs() {
		if pair.W < 0 {
			c.edges = append(c.edges, flow.Edge{From: pair.P, To: pair.Q, Capacity: -pair.W / 2, Reverse: -pair.W / 2})
			reach[pair.P] -= pair.W / 2
			reach[pair.Q] -= pair.W / 2
		}
	}
	record := func(step lsa.Step) error {
		if step.Subproblem == nil {
			return nil
		}
		var round []terminals
		for p := range last {
			// As in the solver, a cost that outweighs all of a node's edges is clipped.
			limit := 1.0625 * reach[p]
			if cost := max(-limit, min(step.Subproblem.Unary(p)-reach[p], limit)); cost != last[p] {
				round, last[p] = append(round, terminals{p, max(-cost, 0), max(cost, 0)}), cost
			}
		}
		c.rounds = append(c.rounds, round)
		return nil
	}
	solve(b, e, lsa.TrustRegion{}, &lsa.Settings{KeepSubproblems: true, NoTrace: true, OnStep: record})
	return c
}

// blobs is the segmentation of a synthetic, noisy picture or volume of smooth
// blobs, with contrast-sensitive edges between the 4 or 6 nearest neighbours.
func blobs(side, dimensions int) cuts {
	c := cuts{nodes: int(math.Pow(float64(side), float64(dimensions)))}
	rng, intensity, round := rand.New(rand.NewPCG(1, 2)), make([]float64, c.nodes), make([]terminals, c.nodes)
	for p := range intensity {
		var field float64
		for axis, rest := 0, p; axis < dimensions; axis, rest = axis+1, rest/side {
			field += math.Sin(float64(axis) + float64(9+4*axis)*float64(rest%side)/float64(side))
		}
		v := (1+math.Tanh(4*field))/2 + 0.5*rng.NormFloat64()
		intensity[p], round[p] = v, terminals{p, v * v, (1 - v) * (1 - v)}
	}
	for p, v := range intensity {
		for stride := 1; stride < c.nodes; stride *= side {
			if p/stride%side < side-1 {
				d := v - intensity[p+stride]
				w := (0.2 + math.Exp(-d*d)) * 2 / float64(dimensions)
				c.edges = append(c.edges, flow.Edge{From: p, To: p + stride, Capacity: w, Reverse: w})
			}
		}
	}
	c.rounds = [][]terminals{round}
	return c
}

// run makes all the cuts and returns the sum of their values. Without reuse it
// builds the graph again for each.
func (c cuts) run(reuse bool) (sum float64, took time.Duration) {
	var g *flow.Graph
	var all []terminals
	if !reuse {
		all = make([]terminals, c.nodes)
		for p := range all {
			all[p].node = p
		}
	}
	began := time.Now()
	for _, round := range c.rounds {
		if !reuse {
			for _, t := range round {
				all[t.node] = t
			}
			g, round = nil, all
		}
		if g == nil {
			g = must(flow.New(c.nodes, slices.Values(c.edges)))
		}
		for _, t := range round {
			if err := g.SetTerminals(t.node, t.source, t.sink); err != nil {
				panic(err)
			}
		}
		sum += must(g.Solve(context.Background()))
	}
	return sum, time.Since(began)
}

// forEachCuts runs a benchmark on the cuts of each shared instance that needs any.
func forEachCuts(b *testing.B, bench func(*testing.B, cuts)) {
	for _, inst := range shared {
		if inst.hasCuts {
			b.Run(inst.name, func(b *testing.B) { bench(b, cutsOf(b, inst.open(b))) })
		}
	}
}

// BenchmarkReuse compares the cuts of a solve with and without reuse of the graph and its flow.
func BenchmarkReuse(b *testing.B) {
	forEachCuts(b, func(b *testing.B, c cuts) {
		interleave(b, func() time.Duration {
			_, took := c.run(true)
			return took
		}, func() time.Duration {
			_, took := c.run(false)
			return took
		})
	})
}

func BenchmarkPeerColdCut(b *testing.B) {
	forEachCuts(b, func(b *testing.B, c cuts) {
		c.rounds = c.rounds[:1]
		againstMaxflow(b, c)
	})
	b.Run("synthetic-1024x1024", func(b *testing.B) { againstMaxflow(b, blobs(1024, 2)) })
	b.Run("synthetic-128x128x128", func(b *testing.B) { againstMaxflow(b, blobs(128, 3)) })
}

func BenchmarkPeerAllCuts(b *testing.B) { forEachCuts(b, againstMaxflow) }

func againstMaxflow(b *testing.B, c cuts) {
	program, path := required(b, "LSALAB_PEER_MAXFLOW"), c.write(b)
	againstProgram(b, program, path, 1, path)
	b.ReportMetric(float64(len(c.rounds)), "cuts")
}

// againstProgram runs both sides as new processes, since page faults weigh on a short cut.
func againstProgram(b *testing.B, program, path string, threads int, arguments ...string) {
	var ours float64
	b.Setenv(threadsAsPeer, strconv.Itoa(threads))
	interleave(b, func() time.Duration {
		numbers := must(runProgram(b.Context(), must(os.Executable()), arguments...))
		ours = numbers["flow"]
		return seconds(numbers["seconds"])
	}, func() time.Duration {
		theirs := must(runProgram(b.Context(), program, path))
		if !nearly(ours, theirs["flow"]) {
			b.Fatalf("the flows add up to %v, and the peer's to %v", ours, theirs["flow"])
		}
		return seconds(theirs["seconds"])
	})
}
