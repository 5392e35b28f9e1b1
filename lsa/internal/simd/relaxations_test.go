package simd

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

// drawn has zeros and ties too.
func drawn[F float32 | float64](rng *rand.Rand, n int) []F {
	x := make([]F, n)
	for i := range x {
		if x[i] = F(rng.NormFloat64()); rng.IntN(4) == 0 {
			x[i] = F(rng.IntN(5) - 2)
		}
	}
	return x
}

func TestVectorKernelsMatchTheirTwins(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		n := RowBlock * (1 + rng.IntN(5))
		x, y := drawn[float32](rng, n), drawn[float32](rng, n)
		if got, want := Dot(x, y), dotGo(x, y); got != want {
			t.Fatalf("Dot is %v, and its twin %v", got, want)
		}
		if got, want := Largest(x), largestGo(x); got != want {
			t.Fatalf("Largest is %v, and its twin %v", got, want)
		}
		long := drawn[float64](rng, 80)
		if short := drawn[float64](rng, rng.IntN(80)); Dot64(short, long) != dot64Go(short, long) {
			t.Fatalf("Dot64 differs from its twin at length %d", len(short))
		}
		got, want := slices.Clone(x), slices.Clone(x)
		Combine(got, 0.3, got, -1.7, y)
		if combineGo(want, 0.3, want, -1.7, y); !slices.Equal(got, want) {
			t.Fatal("Combine differs from its twin")
		}
		rows, terms := drawn[float32](rng, 4*n), make([]Row, rng.IntN(7))
		for k := range terms {
			terms[k] = Row{int32(rng.IntN(3 * n)), float32(rng.NormFloat64())}
		}
		SumRows(got, rows, terms)
		if sumRowsGo(want, rows, terms); !slices.Equal(got, want) {
			t.Fatal("SumRows differs from its twin")
		}
	}
}

func TestCliquesMatchTheirTwin(t *testing.T) {
	const nodes = 9
	rng := rand.New(rand.NewPCG(3, 4))
	for _, rank := range []int{RowBlock, MaxRank} {
		cliques := make([]Clique, 300)
		for i := range cliques {
			cliques[i].Size, cliques[i].Lambda = int32(3+2*rng.IntN(3)), 4*rng.Float32()
			for k := range cliques[i].Literals {
				cliques[i].Literals[k] = rng.Int32N(2 * nodes)
			}
		}
		vectors, got := drawn[float32](rng, nodes*rank), drawn[float32](rng, nodes*rank)
		want, twins := slices.Clone(got), slices.Clone(cliques)
		PenaliseCliques(got, vectors, rank, cliques, 0.01)
		penaliseCliquesGo(want, vectors, rank, twins, 0.01)
		if !slices.Equal(got, want) || !slices.Equal(cliques, twins) {
			t.Errorf("rank %d: PenaliseCliques differs from its twin", rank)
		}
		if !slices.ContainsFunc(cliques, func(c Clique) bool { return c.Mu == 0 }) || !slices.ContainsFunc(cliques, func(c Clique) bool { return c.Mu > 0 }) {
			t.Errorf("rank %d: the cliques do not take both branches", rank)
		}
	}
}

func TestTrianglesMatchTheirTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	triangles := make([]Triangle, 500)
	for i := range triangles {
		triangles[i].Lambda = max(0, rng.NormFloat64())
		for k, edge := range rng.Perm(40)[:3] {
			triangles[i].Literals[k] = int32(2*edge + rng.IntN(2))
		}
	}
	got := drawn[float64](rng, 40)
	want, twins := slices.Clone(got), slices.Clone(triangles)
	SweepTriangles(triangles, got, 0.7, 0.6)
	if sweepTrianglesGo(twins, want, 0.7, 0.6); !slices.Equal(got, want) || !slices.Equal(triangles, twins) {
		t.Error("SweepTriangles differs from its twin")
	}
}

func TestBlocksMatchTheirTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for n := range 40 {
		plane, room := func() []float64 { return drawn[float64](rng, n) }, func() []float64 { return make([]float64, n) }
		blocks := Blocks{plane(), plane(), plane(), plane(), plane(), plane(), plane(), plane(), plane(), plane()}
		got, want := Messages{room(), room(), room(), room(), room(), room()}, Messages{room(), room(), room(), room(), room(), room()}
		MinMarginals(&got, &blocks, n, 0.3)
		if minMarginalsGo(&want, &blocks, 0, n, 0.3/4); !reflect.DeepEqual(got, want) {
			t.Fatalf("MinMarginals differs from its twin on %d blocks", n)
		}
		Transfer(got.B, got.C, blocks.A)
		if transferGo(want.B, want.C, blocks.A); !reflect.DeepEqual(got, want) {
			t.Fatalf("Transfer differs from its twin on %d entries", n)
		}
	}
}
