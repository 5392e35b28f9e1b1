// Package format reads and writes models, labellings, results and flow networks. Its formats
// are those in which energies are exchanged: OpenGM, UAI, the QUBO and max-cut benchmarks,
// dimod, QPLIB, WCSP, Matrix Market, CSV, NumPy and MATLAB.
//
// Start with these:
//
//   - [ReadFile] reads a model in any of the formats, and gives a [Problem]. That model is
//     always to be minimised; [Problem.Objective] gives an energy in the file's own terms.
//   - [Options] says what a file leaves open, such as its [Format] or its [Meaning].
//   - [WriteFile] writes a model so that each labelling keeps its energy.
//   - [FromMatrix] makes an energy of a matrix Q in memory.
//   - [WriteLabels] saves a solution, and [ReadLabels] reads one.
//
// For other tasks:
//
//   - Streams: [Read] and [Write].
//   - Other forms in memory: [ToMatrix], [FromIsing] and [ToIsing], [FromFrame] and [ToFrame].
//   - Results with their traces: [WriteResult] and [ReadResult].
//   - Observed labels for a UAI solver: [WriteEvidence].
//   - Flow networks: [ReadNetwork] and [WriteNetwork].
//   - Files that may be damaged or huge: [Limits].
//
// A path may end in ".gz" or ".xz", and "-" is standard input or output. A file that could be
// read in several ways is refused with [ErrAmbiguous]. Choices that a reader has made are in
// Problem.Notes; show them to the user.
package format
