// Package baseline holds the methods that LSA is compared with. Each is an
// [lsa.Method] whose zero value is its best default.
//
//   - One cut: [Truncation].
//   - Roof duality, with a lower bound and persistent labels: [QPBO], which also
//     probes and improves, and [Fuse].
//   - Message passing: [TRWS], [SRMP] and [LBP].
//   - Local search: [ICM], [ParallelICM], [IPFP], [LazyFlipper] and [Annealing].
//   - Parametric cuts: [PseudoBound].
//
// ICM and message passing take multi-label models too. Proofs are in
// package exact, and docs/methods/choosing.md says which method to pick.
package baseline
