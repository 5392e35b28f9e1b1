//go:build !amd64 || purego

package simd

func chainsForward(c *Chains) { chainsForwardGo(c) }
