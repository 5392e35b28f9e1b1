package flow

import (
	"sync"
	"unsafe"
)

// element is what the arrays of a graph hold. None has a pointer for the collector to follow.
type element interface {
	arc | node | terminal | cell | balance | tree | uint8 | int32 | float64
}

// pager asks the system for the pages of new arrays all at once. Page faults would
// otherwise be half the time of a first cut.
type pager struct {
	ahead   bool // large arrays get theirs on another thread, while the caller goes on
	lazy    bool // pages come as they are used
	pending sync.WaitGroup
}

func (p *pager) wait() { p.pending.Wait() }

// resized returns n elements of any value, in the memory of old if they fit.
func resized[T element](old []T, n int, p *pager) []T {
	if n <= cap(old) {
		return old[:n]
	}
	fresh := make([]T, n)
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&fresh[0])), uintptr(n)*unsafe.Sizeof(fresh[0])) //nolint:gosec // The same memory, as bytes.
	if len(bytes) >= 1<<22 || p.lazy && len(bytes) >= 1<<20 {
		preferHugePages(bytes)
	}
	switch {
	case p.lazy || len(bytes) < 1<<16:
	case p.ahead && len(bytes) >= 1<<20:
		p.pending.Go(func() { populate(bytes) })
	default:
		populate(bytes)
	}
	return fresh
}

// zeroed is resized for zeros.
func zeroed[T element](old []T, n int, p *pager) []T {
	if n <= cap(old) {
		clear(old[:n])
	}
	return resized(old, n, p)
}
