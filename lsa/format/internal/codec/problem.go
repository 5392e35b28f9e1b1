package codec

import (
	"encoding/json"

	"github.com/lsalab/lsalab/lsa"
)

// Problem is what a reader gives and a writer takes: the fields of format.Problem that a file can hold.
type Problem struct {
	Model          lsa.Model
	Maximize, Spin bool
	Names          []string
	// JSONNames keep the types of dimod's names.
	JSONNames []json.RawMessage
	// Notes follow those of the input.
	Notes []string
}
