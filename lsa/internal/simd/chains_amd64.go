//go:build !purego

package simd

import "golang.org/x/sys/cpu"

//go:noescape
func chainsForwardAVX2(c *Chains)

func chainsForward(c *Chains) {
	if cpu.X86.HasAVX2 {
		chainsForwardAVX2(c)
	} else {
		chainsForwardGo(c)
	}
}
