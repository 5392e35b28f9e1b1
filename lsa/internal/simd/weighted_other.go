//go:build !amd64 || purego

package simd

func addWeightedHead(_, _ []float64, _ []int32, _, _ float64) int { return 0 }
