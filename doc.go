// Package lsalab is the root of a library that minimises binary energies which one graph
// cut cannot. The library is in the packages under it:
//
//   - lsa has the energy, Minimize, LSA-TR, LSA-AUX and lsa-multiscale. Start there.
//   - lsa/exact proves the minimum. The other packages under lsa have the other methods,
//     the diagnosis of a run, and the file formats.
//   - datasets opens instances. datasets/vision reads images and builds the paper's
//     energies, and datasets/segment separates an object from its background.
//   - study runs and tunes methods on many instances, tests their differences,
//     and makes tables.
//   - viz draws figures, and shows them in a notebook.
//   - flow is the max-flow under the solvers.
package lsalab
