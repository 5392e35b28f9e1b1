package benchmarks

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lsalab/lsalab/flow"
	"github.com/lsalab/lsalab/lsa/format"
)

// cutOfFile reads a DIMACS network, and joins opposed arcs that follow each other, for both sides alike.
func cutOfFile(path string) cuts {
	network := must(format.ReadNetwork(path, nil))
	c, all := cuts{nodes: network.Nodes, rounds: make([][]terminals, 1)}, make([]terminals, network.Nodes)
	for _, e := range network.Edges {
		switch last := len(c.edges) - 1; {
		case e.From == network.Sink || e.To == network.Source:
		case e.From == network.Source:
			all[e.To].source += e.Capacity
		case e.To == network.Sink:
			all[e.From].sink += e.Capacity
		case last >= 0 && c.edges[last] == flow.Edge{From: e.To, To: e.From, Capacity: c.edges[last].Capacity}:
			c.edges[last].Reverse = e.Capacity
		default:
			c.edges = append(c.edges, e)
		}
	}
	for p, t := range all {
		if t.source+t.sink > 0 {
			c.rounds[0] = append(c.rounds[0], terminals{p, t.source, t.sink})
		}
	}
	return c
}

// fastest returns the program that cuts the file soonest. One that is far behind is stopped.
func fastest(b *testing.B, programs []string, path string) (best string) {
	least, patience := math.Inf(1), time.Hour
	for _, program := range programs {
		ctx, cancel := context.WithTimeout(b.Context(), patience)
		began := time.Now()
		numbers, err := runProgram(ctx, program, path)
		if err != nil && ctx.Err() == nil {
			b.Fatal(err)
		}
		if cancel(); err == nil && numbers["seconds"] < least {
			best, least, patience = program, numbers["seconds"], 2*time.Since(began)
		}
	}
	return best
}

// BenchmarkPeerNetworks cuts each DIMACS file of a folder, against the fastest of several peers.
func BenchmarkPeerNetworks(b *testing.B) {
	programs := filepath.SplitList(required(b, "LSALAB_PEERS_NETWORK"))
	for _, file := range must(filepath.Glob(filepath.Join(required(b, "LSALAB_NETWORKS"), "*.max"))) {
		b.Run(strings.TrimSuffix(filepath.Base(file), ".max"), func(b *testing.B) {
			path := cutOfFile(file).write(b)
			againstFastest(b, programs, path, path)
		})
	}
}

// againstFastest gives the peers a file of cuts, and our side the arguments of [actAsPeer].
func againstFastest(b *testing.B, programs []string, path string, arguments ...string) {
	program := fastest(b, programs, path)
	for _, threads := range []int{1, 2} {
		b.Run(fmt.Sprintf("%s/threads=%d", filepath.Base(program), threads), func(b *testing.B) {
			againstProgram(b, program, path, threads, arguments...)
		})
	}
}

// required returns an environment variable, without which the benchmark skips.
func required(b *testing.B, variable string) string {
	value := os.Getenv(variable)
	if value == "" {
		b.Skipf("set %s; see docs/methods/performance.md", variable)
	}
	return value
}
