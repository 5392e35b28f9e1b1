package lists

import (
	"fmt"

	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/format/internal/triplets"
)

// An OR-Library file starts with its number of instances. An instance that was cut
// out of one, without that line, is read too.

// ReadORLib reads OR-Library's bqp form.
func ReadORLib(in *codec.Input) (*codec.Problem, error) {
	s, declared, atHeader := in.FirstLine(), 1, true
	if len(s.Words) == 1 {
		declared = s.Terms(s.Words[0], "instances", in.Limits)
		atHeader = s.NextLine()
	}
	var chosen triplets.List
	found := 0
	for atHeader {
		l := triplets.List{Twice: true, Maximize: true}
		found++
		atHeader = readCounted(&l, s, in, found < declared)
		if found == max(in.Options.Instance, 1) {
			chosen = l
		}
	}
	switch s.CheckCount(declared, found, "instances"); {
	case s.Err != nil:
		return nil, s.Err
	case found == 0:
		return nil, codec.ErrEmpty
	case in.Options.Instance == 0 && found > 1:
		return nil, fmt.Errorf("%w: the file holds %d instances; choose one of 1..%d with --instance (Options.Instance)", codec.ErrAmbiguous, found, found)
	case in.Options.Instance < 0 || in.Options.Instance > found:
		return nil, fmt.Errorf("there is no instance %d: the file holds 1..%d", in.Options.Instance, found)
	}
	if found > 1 {
		chosen.OneOfSeveral = true
	}
	return chosen.Problem(in)
}

// WriteORLib writes OR-Library's bqp form.
func WriteORLib(out *codec.Output, p *codec.Problem) error {
	return writeCounted(out, p, triplets.List{Twice: true, Maximize: true}, "1\n")
}
