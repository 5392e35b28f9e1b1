// Package benchmarks times lsalab beside its peers, out of the way of the unit tests.
// docs/methods/performance.md says how to run each comparison.
package benchmarks
