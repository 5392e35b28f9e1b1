// Package simd holds the assembly kernels. Each has a plain Go twin that gives the
// same bits, and one test for both.
//
// The assembly runs on amd64 processors that have AVX2. To run the twins there, set
// GODEBUG=cpu.avx2=off, or build with the tag purego.
package simd
