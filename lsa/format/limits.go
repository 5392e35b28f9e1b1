package format

import "github.com/lsalab/lsalab/lsa/format/internal/codec"

// ErrLimit is wrapped by the error for a file that is larger than [Limits] allow.
var ErrLimit = codec.ErrLimit

// Limits bound what a file may ask for, so that a damaged one cannot use up the
// memory. They are checked before anything is allocated. Zero means the default.
type Limits struct {
	// Variables bounds the variables, or a network's nodes. The default is 2²⁵, or 33
	// million, of which at most 2²² may be declared without the entries to use them.
	Variables int
	// Labels bounds the labels of one variable. The default is 65,536.
	Labels int
	// Terms bounds the entries, edges or factors, and also the labels of all
	// variables together. The default is 2²⁸, or 268 million.
	Terms int
	// TableSize bounds the entries of one table, and of all the tables together
	// that have to be expanded from a formula or copied. The default is 2²⁶, or 67 million.
	TableSize int
	// Bytes bounds the size of the file once unpacked. The default is 4 GiB, and
	// beyond 64 MiB at most 200 times the packed size.
	Bytes int64

	_ struct{}
}

func (l Limits) internal() codec.Limits {
	return codec.Limits{Variables: l.Variables, Labels: l.Labels, Terms: l.Terms, TableSize: l.TableSize, Bytes: l.Bytes}
}
