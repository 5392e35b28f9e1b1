// Package flow finds maximum flows and minimum cuts, and finds them again quickly after the
// terminal capacities have changed. It imports nothing else of lsalab.
//
// # Start here
//
//   - [NewGrid] makes a [Grid], for the pixels of a picture or the voxels of a volume.
//   - [New] makes a [Graph], for any other list of [Edge] values.
//   - [Grid.SetTerminals] joins a node to the source and the sink.
//   - [Grid.Solve] finds the flow, on all cores.
//   - [Grid.Side] reads the cut.
//
// A Graph has those three methods too.
//
// # By task
//
// To cut again, set other terminals and call Solve: the flow is reused, and [Grid.Changed] lists
// the nodes that moved. [Graph.Reset] reuses the memory for other edges.
//
// To find the other minimum cuts, use [Grid.Tied]. To read the flow itself, use a Graph, with
// [Graph.Flows], [Graph.Residuals] and [Graph.TerminalResidual].
//
// To cap the threads, use [Grid.SetThreads], and to count the work, [Grid.Stats].
//
// # The source
//
// A cut grows search trees (search.go) while that is quick, and is finished by a pseudoflow
// (pseudoflow.go) when it is not, so its time has a polynomial bound. repair.go mends the trees
// between cuts, and blocks.go shares a cut among threads. The files grid_*.go do the same with no
// stored arcs; grid_residual.go has their layout, and grid_solve.go their tiles.
//
// In repair.go, a node whose terminal capacity has fallen below its flow keeps the flow, and so
// has a deficit in a tree of excesses, or the reverse. These imbalances climb their trees
// together, children first, so each arc is used once however many nodes lie below it.
package flow
