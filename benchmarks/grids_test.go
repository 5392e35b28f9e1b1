package benchmarks

import (
	"context"
	"image"
	_ "image/jpeg"
	_ "image/png"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"golang.org/x/image/draw"

	"github.com/lsalab/lsalab/flow"
	"github.com/lsalab/lsalab/internal/testkit/testenv"
)

// grid is a network with whole capacities, the same both ways along an edge.
type grid struct {
	shape   [3]int
	offsets [][3]int
	planes  [][]float64 // of each offset, by an edge's first node
	costs   []float64   // from the source if positive, and to the sink if negative
}

var (
	six     = [][3]int{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	eight   = [][3]int{{1, 0, 0}, {0, 1, 0}, {1, 1, 0}, {-1, 1, 0}}
	sixteen = slices.Concat(eight, [][3]int{{2, 1, 0}, {-2, 1, 0}, {1, 2, 0}, {-1, 2, 0}})
)

func newGrid(shape [3]int, offsets [][3]int, costs []float64, capacity func(p, q int) float64) grid {
	g := grid{shape: shape, offsets: offsets, costs: costs}
	for p, cost := range costs {
		costs[p] = math.Round(cost)
	}
	for range offsets {
		g.planes = append(g.planes, make([]float64, len(costs)))
	}
	g.eachEdge(func(p, q, k int) { g.planes[k][p] = math.Round(capacity(p, q)) })
	return g
}

func (g grid) eachEdge(visit func(p, q, offset int)) {
	width, height, depth := g.shape[0], g.shape[1], g.shape[2]
	for p := range g.costs {
		for k, d := range g.offsets {
			x, y, z := p%width+d[0], p/width%height+d[1], p/width/height+d[2]
			if x >= 0 && x < width && y < height && z < depth {
				visit(p, x+width*(y+height*z), k)
			}
		}
	}
}

// asGraph lists the edges, as a peer needs them.
func (g grid) asGraph() cuts {
	c := cuts{nodes: len(g.costs), rounds: make([][]terminals, 1)}
	g.eachEdge(func(p, q, k int) {
		c.edges = append(c.edges, flow.Edge{From: p, To: q, Capacity: g.planes[k][p], Reverse: g.planes[k][p]})
	})
	for p, cost := range g.costs {
		if cost != 0 {
			c.rounds[0] = append(c.rounds[0], terminals{p, max(cost, 0), max(-cost, 0)})
		}
	}
	return c
}

// run builds the grid and cuts it.
func (g grid) run() (value float64, took time.Duration) {
	began := time.Now()
	var edges []flow.GridEdges
	for k, d := range g.offsets {
		plane := g.planes[k]
		edges = append(edges, flow.GridEdges{X: d[0], Y: d[1], Z: d[2], Capacity: func(p, _ int) float64 { return plane[p] }})
	}
	network := must(flow.NewGrid(g.shape[0], g.shape[1], g.shape[2], edges...))
	for p, cost := range g.costs {
		if cost == 0 {
			continue
		}
		if err := network.SetTerminals(p, max(cost, 0), max(-cost, 0)); err != nil {
			panic(err)
		}
	}
	value = must(network.Solve(context.Background()))
	return value, time.Since(began)
}

const photoSide = 768

// photoGrid has contrast-sensitive edges, and costs that follow from the grey levels.
func photoGrid(path string, costsOf func(grey []float64) []float64) grid {
	file := must(os.Open(path))
	defer file.Close()
	photo, _, err := image.Decode(file)
	if err != nil {
		panic(err)
	}
	scaled, grey := image.NewGray(image.Rect(0, 0, photoSide, photoSide)), make([]float64, photoSide*photoSide)
	draw.CatmullRom.Scale(scaled, scaled.Bounds(), photo, photo.Bounds(), draw.Src, nil)
	for p, level := range scaled.Pix {
		grey[p] = float64(level)
	}
	return newGrid([3]int{photoSide, photoSide, 1}, eight, costsOf(grey), func(p, q int) float64 {
		return 1 + 200*math.Exp(-(grey[p]-grey[q])*(grey[p]-grey[q])/200)
	})
}

func aboveTheMean(grey []float64) (costs []float64) {
	var sum float64
	for _, level := range grey {
		sum += level
	}
	for _, level := range grey {
		costs = append(costs, level-sum/float64(len(grey)))
	}
	return costs
}

func centreAgainstBorders(grey []float64) []float64 {
	costs := make([]float64, len(grey))
	for p := range costs {
		if x, y := p%photoSide, p/photoSide; min(x, y) >= 360 && max(x, y) < 400 {
			costs[p] = 1e5
		} else if y < 4 || y >= photoSide-4 {
			costs[p] = -1e5
		}
	}
	return costs
}

func noise(rng *rand.Rand, n int, sigma float64) []float64 {
	values := make([]float64, n)
	for p := range values {
		values[p] = sigma * rng.NormFloat64()
	}
	return values
}

// noisyBlobs is the sign of blurred noise, under noise three times as strong.
func noisyBlobs(side int) grid {
	rng, n := rand.New(rand.NewPCG(1, 2)), side*side*side
	field, costs := noise(rng, n, 1), noise(rng, n, 30)
	for stride := 1; stride < n; stride *= side {
		blurred := make([]float64, n)
		for d := -15; d <= 15; d++ {
			weight := math.Exp(-float64(d*d) / 50)
			for p := range blurred {
				if at := p/stride%side + d; at >= 0 && at < side {
					blurred[p] += weight * field[p+d*stride]
				}
			}
		}
		field = blurred
	}
	for p, v := range field {
		costs[p] += math.Copysign(10, v)
	}
	return newGrid([3]int{side, side, side}, six, costs, func(_, _ int) float64 { return 25 })
}

func weakUnaries(side int) grid {
	rng := rand.New(rand.NewPCG(3, 4))
	return newGrid([3]int{side, side, 1}, sixteen, noise(rng, side*side, 20), func(_, _ int) float64 { return float64(rng.IntN(30)) })
}

// gridNamed makes a grid. A photograph's is named by its kind, and needs the path of the picture.
func gridNamed(kind, path string) grid {
	switch kind {
	case "photo-dense":
		return photoGrid(path, aboveTheMean)
	case "photo-seeds":
		return photoGrid(path, centreAgainstBorders)
	case "volume":
		return noisyBlobs(80)
	}
	return weakUnaries(300)
}

func forEachGrid(b *testing.B, bench func(b *testing.B, kind, path string)) {
	for _, kind := range []string{"photo-dense", "photo-seeds"} {
		for _, file := range []string{"camera.png", "coffee.png", "retina.jpg"} {
			b.Run(kind+"-"+file[:len(file)-4], func(b *testing.B) { bench(b, kind, testenv.Data(b, "photos/"+file)) })
		}
	}
	for _, kind := range []string{"volume", "weak-unaries"} {
		b.Run(kind, func(b *testing.B) { bench(b, kind, "") })
	}
}

// BenchmarkGrids gives the time and the memory of a first cut, as a Grid and as a Graph.
func BenchmarkGrids(b *testing.B) {
	forEachGrid(b, func(b *testing.B, kind, path string) {
		g := gridNamed(kind, path)
		b.Run("Grid", func(b *testing.B) {
			for b.ReportAllocs(); b.Loop(); {
				g.run()
			}
		})
		b.Run("Graph", func(b *testing.B) {
			c := g.asGraph()
			for b.ReportAllocs(); b.Loop(); {
				c.run(true)
			}
		})
	})
}

// BenchmarkPeerGrids cuts each grid, against the fastest of several peers on its list of edges.
func BenchmarkPeerGrids(b *testing.B) {
	programs := filepath.SplitList(required(b, "LSALAB_PEERS_NETWORK"))
	forEachGrid(b, func(b *testing.B, kind, path string) {
		againstFastest(b, programs, gridNamed(kind, path).asGraph().write(b), kind, path)
	})
}
