// Package codec has what every reader and writer shares: the file in memory, its limits,
// the scanner and the printer of text, and the notes for the user.
package codec
