// Package pages makes the planes of a large picture, on huge pages where the system has them.
// A band around a boundary would otherwise meet another page in each row of each plane.
package pages

import "unsafe"

// Make is make([]T, n).
func Make[T float64 | int32](n int) []T {
	plane := make([]T, n)
	if size := uintptr(n) * unsafe.Sizeof(T(0)); size >= 1<<20 {
		preferHuge(unsafe.Slice((*byte)(unsafe.Pointer(&plane[0])), size)) //nolint:gosec // The same memory, as bytes.
	}
	return plane
}
