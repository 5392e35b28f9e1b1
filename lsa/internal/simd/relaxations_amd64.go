//go:build !purego

package simd

import "golang.org/x/sys/cpu"

//go:noescape
func sumRowsAVX2(sum, rows []float32, terms []Row)

//go:noescape
func combineAVX2(result []float32, a float32, x []float32, b float32, y []float32)

//go:noescape
func dotAVX2(x, y []float32) float32

//go:noescape
func dot64AVX2(x, y []float64) float64

//go:noescape
func largestAVX2(x []float32) int

//go:noescape
func penalise32AVX2(gradient, vectors []float32, cliques []Clique, halfRho float32)

//go:noescape
func penalise64AVX2(gradient, vectors []float32, cliques []Clique, halfRho float32)

//go:noescape
func sweepTrianglesAVX2(triangles []Triangle, z []float64, gamma, step float64)

//go:noescape
func minMarginalsAVX2(m *Messages, blocks *Blocks, n int, weight float64)

//go:noescape
func transferAVX2(from, to, amounts []float64)

func sumRows(sum, rows []float32, terms []Row) {
	if cpu.X86.HasAVX2 {
		sumRowsAVX2(sum, rows, terms)
	} else {
		sumRowsGo(sum, rows, terms)
	}
}

func combine(result []float32, a float32, x []float32, b float32, y []float32) {
	if cpu.X86.HasAVX2 {
		combineAVX2(result, a, x, b, y)
	} else {
		combineGo(result, a, x, b, y)
	}
}

func dot(x, y []float32) float32 {
	if cpu.X86.HasAVX2 {
		return dotAVX2(x, y)
	}
	return dotGo(x, y)
}

func dot64(x, y []float64) float64 {
	if cpu.X86.HasAVX2 {
		return dot64AVX2(x, y)
	}
	return dot64Go(x, y)
}

func largest(x []float32) int {
	if cpu.X86.HasAVX2 {
		return largestAVX2(x)
	}
	return largestGo(x)
}

func sweepTriangles(triangles []Triangle, z []float64, gamma, step float64) {
	if cpu.X86.HasAVX2 {
		sweepTrianglesAVX2(triangles, z, gamma, step)
	} else {
		sweepTrianglesGo(triangles, z, gamma, step)
	}
}

func penaliseCliques(gradient, vectors []float32, rank int, cliques []Clique, halfRho float32) {
	switch {
	case cpu.X86.HasAVX2 && rank == RowBlock:
		penalise32AVX2(gradient, vectors, cliques, halfRho)
	case cpu.X86.HasAVX2 && rank == MaxRank:
		penalise64AVX2(gradient, vectors, cliques, halfRho)
	default:
		penaliseCliquesGo(gradient, vectors, rank, cliques, halfRho)
	}
}

func minMarginals(m *Messages, blocks *Blocks, n int, weight float64) {
	done := 0
	if cpu.X86.HasAVX2 {
		done = n &^ 3
		minMarginalsAVX2(m, blocks, done, weight)
	}
	minMarginalsGo(m, blocks, done, n, weight)
}

func transfer(from, to, amounts []float64) {
	done := 0
	if cpu.X86.HasAVX2 {
		done = len(amounts) &^ 3
		transferAVX2(from, to, amounts[:done])
	}
	transferGo(from[done:], to[done:], amounts[done:])
}
