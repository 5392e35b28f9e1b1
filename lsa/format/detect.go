package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/internal/npy"
	"github.com/lsalab/lsalab/lsa/format/internal/arrays"
	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/format/internal/factorgraph"
	"github.com/lsalab/lsalab/lsa/format/internal/h5"
	"github.com/lsalab/lsalab/lsa/format/internal/lists"
	"github.com/lsalab/lsalab/lsa/format/internal/matfile"
)

// detect settles the format: by the user's choice, else by a mark that only one
// format has, else by the extension, else by a shape that only one format has.
func detect(in *codec.Input) (formatRow, error) {
	marked, err := markedFormat(in)
	if err != nil {
		return formatRow{}, err
	}
	chosen := in.Options.Format
	if holder := holderOf(in, chosen, marked); holder != "" {
		meaning := codec.Meaning(strings.ToLower(string(chosen)))
		if cmp.Or(in.Options.Meaning, meaning) != meaning {
			return formatRow{}, fmt.Errorf("--format %s and --meaning %s disagree about this %s file", chosen, in.Options.Meaning, holder)
		}
		chosen, in.Options.Meaning = holder, meaning
	}
	if chosen = cmp.Or(chosen, marked); chosen == "" {
		if chosen, err = unmarkedFormat(in); err != nil {
			return formatRow{}, err
		}
	}
	c, err := codecOf(chosen, in.Extension())
	if err == nil && marked != "" && !c.is(marked) {
		err = fmt.Errorf("the contents are in the format %s, not %s", marked, c.format)
	}
	return c, err
}

// holderOf returns the file's true format where the user's choice of maxcut or qubo can
// only say what its matrix or list means, and otherwise "".
func holderOf(in *codec.Input, chosen, marked codec.Format) codec.Format {
	if !strings.EqualFold(string(chosen), string(codec.MaxCut)) && !strings.EqualFold(string(chosen), string(codec.QUBO)) {
		return ""
	}
	if marked == codec.MatrixMarket || marked == codec.NumPy || marked == codec.MATLAB || marked == codec.QUBO && !strings.EqualFold(string(chosen), string(codec.QUBO)) {
		return marked
	}
	switch shape, named := lists.ShapeOfText(in.Text), formatOfExtension(in.Extension()); {
	case marked != "" || shape.Counted():
		return ""
	case shape.Separated || named == codec.CSV:
		return codec.CSV
	case named == codec.Dimod:
		return codec.Dimod
	}
	return ""
}

// markedFormat returns the format that the contents name, or "". It fills in.text.
func markedFormat(in *codec.Input) (codec.Format, error) {
	switch {
	case matfile.Is(in.Data): // before HDF5, which version 7.3 is too
		return codec.MATLAB, nil
	case npy.Is(in.Data), arrays.IsZip(in.Data):
		return codec.NumPy, nil
	case h5.Is(in.Data):
		return codec.OpenGM, nil
	case isStored(in.Data):
		return codec.LSA, nil
	}
	var err error
	if in.Text, err = codec.DecodeText(in.Data); err != nil {
		if named := cmp.Or(in.Options.Format, formatOfExtension(in.Extension())); named == codec.NumPy || named == codec.MATLAB {
			return named, nil // whose reader says what is wrong
		}
		return "", err
	}
	if codec.IsJSON(in.Text) {
		return codec.Dimod, nil
	}
	in.Comments = codec.CommentsOf(in.Text)
	s := codec.NewDIMACSScanner(in.Text)
	switch {
	case lists.MatrixMarketBanner(in.Text) != nil:
		return codec.MatrixMarket, nil
	case s.StartsWith("p", "qubo"):
		return codec.QUBO, nil
	case lists.COOVartype(in.Text) != "":
		return codec.Dimod, nil
	case len(s.Words) == 0 && len(in.FirstLine().Words) == 0:
		return "", codec.ErrEmpty
	case s.StartsWith("MARKOV"), s.StartsWith("BAYES"):
		return codec.UAI, nil
	case lists.IsQPLIB(in.Text):
		return codec.QPLIB, nil
	case s.StartsWith("p", "max"):
		return "", errors.New("it is a flow network, not an energy")
	}
	return "", nil
}

// unmarkedFormat goes by the extension, and else by the shape.
func unmarkedFormat(in *codec.Input) (codec.Format, error) {
	named, shape := formatOfExtension(in.Extension()), lists.ShapeOfText(in.Text)
	// Text cannot be NumPy's or MATLAB's, and .qs does not outweigh the signs of qpbo.
	weak := named == codec.NumPy || named == codec.MATLAB || in.Extension() == ".qs"
	switch {
	case named != "" && !weak:
		return named, nil
	case !shape.Counted() || shape.Negative:
	case named == codec.BiqMac, slices.ContainsFunc(in.Comments, func(c codec.Comment) bool { return codec.QOBLIBOffset.MatchString(c.Text) }):
		return codec.BiqMac, nil
	case in.Options.Meaning == codec.AsMaxCut, in.Options.Meaning == codec.AsSpins:
		return codec.MaxCut, nil // in which an entry counts once
	}
	if factorgraph.HasWCSPHeader(in.FirstLine()) && !shape.Separated {
		return codec.WCSP, nil
	}
	f, err := format(shape, in.Text)
	if err != nil && named != "" {
		return named, nil
	}
	return f, err
}

func format(shape lists.TextShape, text []byte) (codec.Format, error) {
	numbers, separated, counted := shape.Numbers, shape.Separated, shape.Counted()
	switch {
	case counted && shape.Negative:
		return codec.QPBO, nil
	case counted:
		return "", codec.Ambiguous(`"n m" and then "i j w" can mean different things`, countedChoices(text)...)
	case numbers[0] == 1 && numbers[1] == 2 && !separated:
		return codec.ORLib, nil
	case separated:
		return codec.CSV, nil
	case numbers[0] == 3:
		return "", codec.Ambiguous("rows of three numbers without a header can mean different things", codec.CSVList, codec.COOSpin, codec.CSVMatrix)
	case numbers[1] >= 2 || numbers[2] >= 2:
		return "", codec.Ambiguous("rows of numbers have no header that names their format", codec.CSV)
	}
	return "", fmt.Errorf("the contents and the extension fit no format; name one with --format (Options.Format): %s", formatNames())
}

// countedChoices leaves out max-cut if there is a diagonal entry, which no cut has a use for.
func countedChoices(text []byte) []codec.Format {
	s := codec.NewScanner(text)
	for s.NextLine(); s.NextLine(); {
		if len(s.Words) == 3 && bytes.Equal(s.Words[0], s.Words[1]) {
			return []codec.Format{codec.BiqMac, codec.QPBO, codec.ORLib}
		}
	}
	return []codec.Format{codec.MaxCut, codec.BiqMac, codec.QPBO, codec.ORLib}
}
