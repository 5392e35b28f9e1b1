// Package exact proves how low a binary energy can go, with no outside program.
//
//   - [Solver] is the method "exact". Given to [lsa.Minimize], it returns a labelling, a
//     lower bound, and whether the two meet. At a time limit it returns the best of each.
//   - [LowerBound] is the bound alone, in one call.
//
// The solver takes out the variables that roof duality decides, splits the rest into connected parts,
// and gives each the cheapest bound that can close it: dynamic programming, triangles and longer
// cycles, the semidefinite relaxation, and then branching. A picture whose pairs lie within
// 2×2 blocks first gets message passing on those blocks. The file plan.go has that order.
//
// The searches for multipliers are rough and fast. What they find is turned into a
// bound by a few short routines of their own, in internal/certify, which check each
// inequality and allow for rounding. A poor search therefore costs time, and never gives a false proof.
package exact
