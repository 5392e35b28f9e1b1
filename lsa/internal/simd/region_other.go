//go:build !amd64 || purego

package simd

// Vectors reports whether the assembly runs.
func Vectors() bool { return false }

func updateTerminals(t *Terminals, wanted, changed []uint64, from int) {
	updateTerminalsGo(t, wanted, changed, from)
}

func distances(costs []float64, labels []int32, p, width, radius, nearSquared int) (found, near uint8) {
	return distancesGo(costs, labels, p, width, radius, nearSquared)
}
