// Package fusion is lsa-fusion, an anytime search for the lowest energy.
//
// [Search] keeps an incumbent labelling. In each round, proposals make other
// labellings from it, on all cores, and the incumbent takes over every connected
// part of their difference that lowers the energy. A proposal that is worse as a
// whole is thus still of use, if it is better somewhere.
//
// Start with [Search], whose zero value uses [Defaults]: [Multiscale], [Anneal] and [Clusters].
// For a [Proposal] of your own, give [Func] a function or [Solver] a method.
// [Adaptive] and [Coarse] are two more that you can add.
package fusion
