package lists

import (
	"errors"

	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/format/internal/triplets"
)

// ReadMaxCut reads a graph as rudy and Gset have it.
func ReadMaxCut(in *codec.Input) (*codec.Problem, error) {
	if shape := ShapeOfText(in.Text); shape.Numbers[0] == 3 {
		return nil, codec.LineError{Line: in.FirstLine().Line, Err: errors.New(`expected "n m"; read a list of edges without that header with --format csv-list --meaning maxcut`)}
	}
	l := triplets.List{Cut: true, Maximize: true}
	return readOnlyInstance(&l, in.FirstLine(), in)
}

// WriteMaxCut writes a graph as rudy and Gset have it.
func WriteMaxCut(out *codec.Output, p *codec.Problem) error {
	return writeCounted(out, p, triplets.List{Cut: true, Maximize: true}, "")
}
