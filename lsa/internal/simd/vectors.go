package simd

import "math"

// The kernels of the semidefinite relaxation. A conversion around each product keeps a
// compiler from fusing it with a sum, which would round once where the assembly rounds twice.

// RowBlock divides the length of every float32 slice that these kernels take.
const RowBlock = 32

// Row is Weight times the row that begins at Offset.
type Row struct {
	Offset int32
	Weight float32
}

// MaxClique is the most literals that a [Key] has room for.
const MaxClique = 7

// Key lists literals: 2i stands for the vector v_i, and 2i + 1 for −v_i.
type Key struct {
	Literals [MaxClique]int32
	Size     int32
}

// Clique is the inequality that the sum of its literals is at least 1 long, with its two multipliers.
type Clique struct {
	Key
	Lambda, Mu float32
}

// MaxRank is the greatest length of a vector in [PenaliseCliques].
const MaxRank = 64

// SumRows sets sum to that of the terms, each a row of its length.
func SumRows(sum, rows []float32, terms []Row) { sumRows(sum, rows, terms) }

// Combine sets result to a·x + b·y. It may be x or y.
func Combine(result []float32, a float32, x []float32, b float32, y []float32) {
	combine(result, a, x[:len(result)], b, y[:len(result)])
}

// Dot returns x·y.
func Dot(x, y []float32) float32 { return dot(x, y[:len(x)]) }

// Dot64 returns the product of x, of any length, with the start of y.
func Dot64(x, y []float64) float64 { return dot64(x, y[:len(x)]) }

// Largest returns the first place of the entry that is largest in size.
func Largest(x []float32) int { return largest(x) }

// PenaliseCliques takes each clique in turn, with s the sum of its literals. It sets μ to
// max(0, λ − halfRho·(‖s‖² − 1)), and takes μ·s off the gradient of each literal. The rank is 32 or 64.
func PenaliseCliques(gradient, vectors []float32, rank int, cliques []Clique, halfRho float32) {
	penaliseCliques(gradient, vectors, rank, cliques, halfRho)
}

func sumRowsGo(sum, rows []float32, terms []Row) {
	clear(sum)
	for _, t := range terms {
		for k, entry := range rows[t.Offset:][:len(sum)] {
			sum[k] += float32(t.Weight * entry)
		}
	}
}

func combineGo(result []float32, a float32, x []float32, b float32, y []float32) {
	x, y = x[:len(result)], y[:len(result)]
	for k := range result {
		result[k] = float32(a*x[k]) + float32(b*y[k])
	}
}

// dotGo adds in the order of four registers of eight lanes.
func dotGo(x, y []float32) float32 {
	var lanes [8]float32
	for lane := range lanes {
		var a, b, c, d float32
		for k := lane; k < len(x); k += RowBlock {
			x, y := x[k:k+25], y[k:k+25]
			a, b, c, d = a+float32(x[0]*y[0]), b+float32(x[8]*y[8]), c+float32(x[16]*y[16]), d+float32(x[24]*y[24])
		}
		lanes[lane] = (a + b) + (c + d)
	}
	return ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) + ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]))
}

// dot64Go adds in the order of two registers of four lanes, and then the rest one by one.
func dot64Go(x, y []float64) float64 {
	var l [8]float64
	for ; len(x) >= 8; x, y = x[8:], y[8:] {
		for k := range l {
			l[k] += float64(x[k] * y[k])
		}
	}
	sum := ((l[0] + l[4]) + (l[2] + l[6])) + ((l[1] + l[5]) + (l[3] + l[7]))
	for k := range x {
		sum += float64(x[k] * y[k])
	}
	return sum
}

func largestGo(x []float32) int {
	best, highest := 0, uint32(0)
	for k, entry := range x {
		if size := math.Float32bits(entry) << 1; size > highest {
			best, highest = k, size
		}
	}
	return best
}

func penaliseCliquesGo(gradient, vectors []float32, rank int, cliques []Clique, halfRho float32) {
	var room [MaxRank]float32
	sum := room[:rank]
	for i := range cliques {
		c := &cliques[i]
		clear(sum)
		for _, l := range c.Literals[:c.Size] {
			addSigned(sum, vectors[int(l/2)*rank:], l&1 == 1)
		}
		if c.Mu = c.Lambda - float32(halfRho*(dotGo(sum, sum)-1)); !(c.Mu > 0) {
			c.Mu = 0
			continue
		}
		for k := range sum {
			sum[k] *= c.Mu
		}
		for _, l := range c.Literals[:c.Size] {
			addSigned(gradient[int(l/2)*rank:][:rank], sum, l&1 == 0)
		}
	}
}

func addSigned(sum, x []float32, negative bool) {
	x = x[:len(sum)]
	if negative {
		for k := range sum {
			sum[k] -= x[k]
		}
		return
	}
	for k := range sum {
		sum[k] += x[k]
	}
}
