// Package lsa minimises binary energies that one graph cut cannot, by local
// submodular approximation (Gorelick, Boykov, Veksler, Ben Ayed and Delong, CVPR 2014).
//
// Start with these:
//
//   - [Builder] makes an [Energy] from unary and pairwise costs.
//   - [Minimize] runs a method on it.
//   - [Multiscale] is the method to try first.
//   - [Settings] give the start, the seed, the limits and a hook that sees each [Step].
//   - [Result] has the labels, their energy and the trace.
//
// # Methods
//
// [TrustRegion] (LSA-TR) and [Auxiliary] (LSA-AUX) are the paper's. [Adaptive] and [Lines]
// are ours. [Chain] runs methods in turn, and [Presolved] runs one on the variables that
// are not decided at once. The rivals are in package baseline, and proofs in package exact.
//
// # Change a step of LSA
//
// Each part is a small interface, with a function type for the simple case. It sees the run as a [State].
//
//   - The bound on a [Tie]: [Bound] and [BoundFunc]; [Half], [Permutation], [GainOrder], [BoundaryOrder], [GrowthOrder].
//   - Any submodular stand-in for some terms: [Surrogate] and [SurrogateFunc]; [Triangles].
//   - LSA-TR's plane: [Linearization] and [PlaneFunc]; [Taylor], [Damped], [UpperBound].
//   - The pairs that enter the cut: [Split] and [SplitFunc]; [Submodular], [Satisfied], [Grown], [Expansions].
//   - The size of a move: [Distance] and [DistanceFunc]; [Hamming], [Euclidean], [AuthorsEuclidean].
//   - The next λ: [Schedule] and [ScheduleFunc]; [Geometric], [OpenGMSchedule].
//   - How much of a move is taken: [Verdict] and [VerdictFunc]; [WholeMove], [EachPart], [LocalLambda].
//   - When to end: [StopRule] and [StopFunc]; [AuthorsStop], [SingleFlips].
//
// A part may also be [Deterministic], or give its method another name as a [Variant].
// Package lsatest checks a bound or a method.
//
// # Write a method
//
// A [Method] reads its problem from a [Run], and reports each step to it. [Run.Nest] runs
// another method inside it. [Energy.Fix] and [Energy.Substitute] give a smaller energy, as a [Reduced].
//
// # Other models
//
// A [Grid] or a [Volume] says that the variables are pixels. [NewHigherOrder] adds a [Term]
// of any order, such as a [Product] or a [Table], and [Reduction] turns those into pairs.
// Package multilabel has energies with more labels. Each of these is a [Model].
package lsa
