// Package lists reads and writes the text formats that list entries: Biq Mac, OR-Library,
// max-cut graphs, qbsolv, toulbar2's .qpbo, Matrix Market, QPLIB and dimod.
package lists
