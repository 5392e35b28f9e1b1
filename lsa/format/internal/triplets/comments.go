package triplets

import (
	"fmt"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa/format/internal/codec"
)

// applyComments takes the constants and the scale that other programs keep in comments.
func (l *List) applyComments(in *codec.Input) error {
	if l.OneOfSeveral {
		return nil
	}
	own, err := in.CommentValue(codec.OwnConstant, 0, "the constant %v was taken from a comment, which other programs skip")
	if err != nil {
		return err
	}
	offset, err := in.CommentValue(codec.QOBLIBOffset, 0, "the ObjectiveOffset %v of a comment was added to the objective")
	if l.Constant += own + offset; err != nil || in.Format != codec.QUBO {
		return err
	}
	if offset, err = in.CommentValue(codec.BQPJSONOffset, 0, "the offset %v of a comment was added to the objective, as bqpjson defines"); err != nil {
		return err
	}
	scale, err := in.CommentValue(codec.BQPJSONScale, 1, "the objective, with its offset, was multiplied by the scale %v of a comment, as bqpjson defines")
	l.Constant = scale * (l.Constant + offset)
	for k := range l.Entries {
		if l.Entries[k].W *= scale; !numeric.IsFinite(l.Entries[k].W) {
			return codec.LineError{Line: l.Entries[k].Line, Err: fmt.Errorf("the value times the scale %v overflows float64", scale)}
		}
	}
	return err
}
