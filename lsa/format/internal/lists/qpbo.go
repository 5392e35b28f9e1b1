package lists

import (
	"bytes"
	"errors"

	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/format/internal/triplets"
)

// toulbar2's .qpbo is Biq Mac's format, in which a negative n means that the
// variables are ±1 and a negative m that the function is maximised.

const qpboSpinNote = "the variables are ±1: our label 0 is −1, while toulbar2 prints 0 for +1"

// ReadQPBO reads toulbar2's .qpbo.
func ReadQPBO(in *codec.Input) (*codec.Problem, error) {
	s, l := in.FirstLine(), triplets.List{Twice: true}
	if len(s.Words) >= 2 {
		s.Words[0], l.Spin = bytes.CutPrefix(s.Words[0], []byte("-"))
		s.Words[1], l.Maximize = bytes.CutPrefix(s.Words[1], []byte("-"))
	}
	if in.Options.Maximize && !l.Maximize {
		return nil, errors.New("--maximize does not apply: a qpbo file records its sense, and this one's positive m says to minimise")
	}
	if l.Spin {
		l.Kind = triplets.StatedEntries
		in.Notef(qpboSpinNote)
	}
	return readOnlyInstance(&l, s, in)
}

// WriteQPBO writes toulbar2's .qpbo.
func WriteQPBO(out *codec.Output, p *codec.Problem) error {
	l, err := triplets.Of(p.Model, triplets.List{Twice: true, Spin: p.Spin, Maximize: p.Maximize})
	if err != nil {
		return err
	}
	if err := out.DropConstant(l.Constant); err != nil {
		return err
	}
	if len(l.Entries) == 0 {
		l.MentionAll() // toulbar2 makes no variables for a file without entries
	}
	if out.KeptSpin = l.Spin; l.Spin {
		out.Notef(qpboSpinNote)
		out.Text("-")
	}
	out.Whole(l.N, ' ')
	if l.Maximize {
		out.Text("-")
	}
	out.Whole(len(l.Entries), '\n')
	triplets.Print(out, l.Entries, 1, ' ')
	return nil
}
