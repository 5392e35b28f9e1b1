package benchmarks

import (
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/lsalab/lsalab/flow"
)

// star is a hub between leaves of the source and leaves of the sink.
func star(leaves int) cuts {
	c := cuts{nodes: leaves + 1, rounds: make([][]terminals, 1)}
	for p := 1; p <= leaves; p++ {
		c.edges = append(c.edges, flow.Edge{To: p, Capacity: 2, Reverse: 2})
		c.rounds[0] = append(c.rounds[0], terminals{p, float64(3 * (p % 2)), float64(3 * (1 - p%2))})
	}
	return c
}

// comb is a path from the source, with an arc to the sink at each node.
func comb(length int) cuts {
	c := cuts{nodes: length + 1, rounds: [][]terminals{{{0, float64(length), 0}}}}
	for p := 1; p <= length; p++ {
		c.edges = append(c.edges, flow.Edge{From: p - 1, To: p, Capacity: float64(length)})
		c.rounds[0] = append(c.rounds[0], terminals{p, 0, 1})
	}
	return c
}

// randomLevels leads from each node to three random ones of the next level.
func randomLevels(width, levels int) cuts {
	const most = 10_000
	rng, c := rand.New(rand.NewPCG(5, 6)), cuts{nodes: width * levels, rounds: make([][]terminals, 1)}
	for p := range width * (levels - 1) {
		for range 3 {
			c.edges = append(c.edges, flow.Edge{From: p, To: (p/width+1)*width + rng.IntN(width), Capacity: float64(1 + rng.IntN(most))})
		}
	}
	for p := range width {
		c.rounds[0] = append(c.rounds[0], terminals{p, 3 * most, 0}, terminals{c.nodes - 1 - p, 0, 3 * most})
	}
	return c
}

// BenchmarkPeerGraphs cuts lists of edges, against the fastest of several peers.
func BenchmarkPeerGraphs(b *testing.B) {
	programs := filepath.SplitList(required(b, "LSALAB_PEERS_NETWORK"))
	for _, graph := range []struct {
		name string
		make func() cuts
	}{
		{"volume", func() cuts { return noisyBlobs(80).asGraph() }},
		{"star", func() cuts { return star(60_000) }},
		{"comb", func() cuts { return comb(20_000) }},
		{"levels", func() cuts { return randomLevels(64, 1024) }},
	} {
		b.Run(graph.name, func(b *testing.B) {
			path := graph.make().write(b)
			againstFastest(b, programs, path, path)
		})
	}
}
