// Package external holds the methods that run another program.
//
//   - [Program] makes a method of any solver that reads a model file and writes labels.
//   - [MCBC] and [ILP] prove a binary energy's minimum with the program highs, which must be on PATH.
//     They are rivals to compare with: package exact needs no program, and is faster.
//   - [Toulbar2] proves that of a model of any order and any labels, with the program toulbar2.
//
// Stopped early, the last three give their best labelling and a lower bound.
//
// A program is started without a shell, in a temporary folder that is removed
// afterwards, and ends with the run. The energy of its labels is always computed here.
package external
