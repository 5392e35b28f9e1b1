//go:build !amd64 || purego

package simd

func sumRows(sum, rows []float32, terms []Row) { sumRowsGo(sum, rows, terms) }

func combine(result []float32, a float32, x []float32, b float32, y []float32) {
	combineGo(result, a, x, b, y)
}

func dot(x, y []float32) float32 { return dotGo(x, y) }

func dot64(x, y []float64) float64 { return dot64Go(x, y) }

func largest(x []float32) int { return largestGo(x) }

func sweepTriangles(triangles []Triangle, z []float64, gamma, step float64) {
	sweepTrianglesGo(triangles, z, gamma, step)
}

func penaliseCliques(gradient, vectors []float32, rank int, cliques []Clique, halfRho float32) {
	penaliseCliquesGo(gradient, vectors, rank, cliques, halfRho)
}

func minMarginals(m *Messages, blocks *Blocks, n int, weight float64) {
	minMarginalsGo(m, blocks, 0, n, weight)
}

func transfer(from, to, amounts []float64) { transferGo(from, to, amounts) }
