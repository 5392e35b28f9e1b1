package benchmarks

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strconv"
	"testing"
	"time"

	"github.com/lsalab/lsalab/flow"
)

// write stores the cuts for a peer, as docs/methods/performance.md describes.
func (c cuts) write(b *testing.B) string {
	le := binary.LittleEndian
	data := le.AppendUint64(le.AppendUint64(nil, uint64(c.nodes)), uint64(len(c.rounds)))
	record := func(p, q int, x, y float64) {
		data = le.AppendUint32(le.AppendUint32(data, uint32(p)), uint32(q))
		data = le.AppendUint64(le.AppendUint64(data, math.Float64bits(x)), math.Float64bits(y))
	}
	data = le.AppendUint64(data, uint64(len(c.edges)))
	for _, e := range c.edges {
		record(e.From, e.To, e.Capacity, e.Reverse)
	}
	for _, round := range c.rounds {
		data = le.AppendUint64(data, uint64(len(round)))
		for _, t := range round {
			record(t.node, 0, t.source, t.sink)
		}
	}
	path := filepath.Join(b.TempDir(), "cuts")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		b.Fatal(err)
	}
	return path
}

// threadsAsPeer names the variable that makes the test binary call actAsPeer, on that many threads.
const threadsAsPeer = "LSALAB_ACT_AS_PEER"

// actAsPeer does with our max-flow what a peer does with its own. Its arguments are a file
// of cuts, or those of [gridNamed].
func actAsPeer(arguments []string) {
	runtime.GOMAXPROCS(must(strconv.Atoi(os.Getenv(threadsAsPeer))))
	debug.SetGCPercent(-1) // so that the cut gets new pages, as a peer does, and not those of its input
	var run func() (float64, time.Duration)
	if len(arguments) == 1 {
		c := readCuts(arguments[0])
		run = func() (float64, time.Duration) { return c.run(true) }
	} else {
		run = gridNamed(arguments[0], arguments[1]).run
	}
	sum, took := run()
	fmt.Println("seconds", took.Seconds())
	fmt.Println("flow", sum)
}

func readCuts(path string) cuts {
	le, data := binary.LittleEndian, must(os.ReadFile(path))
	next := func() uint64 {
		word := le.Uint64(data)
		data = data[8:]
		return word
	}
	c := cuts{nodes: int(next()), rounds: make([][]terminals, next()), edges: make([]flow.Edge, next())}
	for i := range c.edges {
		ends := next()
		c.edges[i] = flow.Edge{From: int(uint32(ends)), To: int(ends >> 32), Capacity: math.Float64frombits(next()), Reverse: math.Float64frombits(next())}
	}
	for k := range c.rounds {
		c.rounds[k] = make([]terminals, next())
		for i := range c.rounds[k] {
			c.rounds[k][i] = terminals{int(next()), math.Float64frombits(next()), math.Float64frombits(next())}
		}
	}
	return c
}
