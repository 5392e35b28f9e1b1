package lists

import (
	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/format/internal/triplets"
)

// ReadBiqMac reads the Biq Mac library's .sparse form.
func ReadBiqMac(in *codec.Input) (*codec.Problem, error) {
	l := triplets.List{Twice: true}
	return readOnlyInstance(&l, in.FirstLine(), in)
}

// WriteBiqMac writes the Biq Mac library's .sparse form.
func WriteBiqMac(out *codec.Output, p *codec.Problem) error {
	return writeCounted(out, p, triplets.List{Twice: true}, "")
}
