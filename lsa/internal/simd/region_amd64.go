//go:build !purego

package simd

import "golang.org/x/sys/cpu"

// Vectors reports whether the assembly runs.
func Vectors() bool { return cpu.X86.HasAVX2 }

//go:noescape
func updateTerminalsAVX2(t *Terminals, wanted, changed []uint64, from int)

//go:noescape
func distancesAVX2(costs *float64, labels *int32, width, radius, nearSquared int) (found, near uint8)

func updateTerminals(t *Terminals, wanted, changed []uint64, from int) {
	if cpu.X86.HasAVX2 {
		updateTerminalsAVX2(t, wanted, changed, from)
	} else {
		updateTerminalsGo(t, wanted, changed, from)
	}
}

func distances(costs []float64, labels []int32, p, width, radius, nearSquared int) (found, near uint8) {
	if cpu.X86.HasAVX2 {
		return distancesAVX2(&costs[p], &labels[p], width, radius, nearSquared)
	}
	return distancesGo(costs, labels, p, width, radius, nearSquared)
}
