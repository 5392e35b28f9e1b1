package format

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/format/internal/codec"
)

// ErrAmbiguous is wrapped by the error for a file that can be read in several
// ways. The error says which, and how to choose.
var ErrAmbiguous = codec.ErrAmbiguous

// Options say how to read a model. The zero value, or nil, takes all from the
// file. An option that does not apply to the file's format is an error.
type Options struct {
	// Format is needed where the contents and the extension do not settle it.
	Format Format
	// Meaning says what a matrix or a list stands for, whatever file holds it. Without it,
	// one in a format that has no meaning of its own is a QUBO. The formats [MaxCut] and
	// [QUBO] say the same of a Matrix Market, CSV, NumPy or MATLAB file.
	Meaning Meaning
	// Maximize says that the file's values are to be maximised. It is for formats
	// that have no sense of their own, and an error for a file that is minimised
	// by its format's definition.
	Maximize bool
	// Instance picks one of the instances in an OR-Library file, counting from 1.
	Instance int
	// Group picks one of the models in an HDF5 file, or one matrix or struct in a
	// NumPy or MATLAB file.
	Group string
	// Evidence is the path of an evidence file for a UAI model. Its observed
	// labels become hard constraints.
	Evidence string
	// Grid says that the variables are the pixels of an image, in place of any shape
	// that the file gives.
	Grid lsa.Grid
	// Volume is the same for the voxels of a binary model.
	Volume lsa.Volume
	// Limits bound the size of what is read.
	Limits Limits

	_ struct{}
}

// ReadFile reads a model. An OpenGM, UAI or WCSP file whose name ends in
// _<width>_<height> gets that grid, if it fits the number of variables.
func ReadFile(path string, o *Options) (*Problem, error) {
	if o == nil {
		o = &Options{}
	}
	in, err := codec.Load(path, o.Limits.internal())
	if err != nil {
		return nil, err
	}
	return problem(in, o)
}

// Read is [ReadFile] from a stream. The name serves for messages, the extension
// and the grid.
func Read(r io.Reader, name string, o *Options) (*Problem, error) {
	if o == nil {
		o = &Options{}
	}
	in, err := codec.LoadFrom(r, name, 0, o.Limits.internal())
	if err != nil {
		return nil, err
	}
	return problem(in, o)
}

func problem(in *codec.Input, o *Options) (*Problem, error) {
	in.Options = codec.Options{
		Format: codec.Format(o.Format), Meaning: codec.Meaning(o.Meaning),
		Maximize: o.Maximize, Instance: o.Instance, Group: o.Group, Evidence: o.Evidence, Limits: o.Limits.internal(),
	}
	if err := in.Options.Meaning.Check(); err != nil {
		return nil, in.Locate(err)
	}
	p, err := parse(in)
	if err != nil {
		return nil, in.Locate(cmp.Or(refuseForeign(in), err))
	}
	if err := (codec.Shape{Grid: o.Grid, Volume: o.Volume}).ApplyTo(p); err != nil {
		return nil, in.Locate(err)
	}
	in.NoteComments(p)
	in.NoteRoundedText()
	return &Problem{Model: p.Model, Maximize: p.Maximize, Spin: p.Spin, Names: p.Names, Format: Format(in.Format), Notes: append(in.Notes, p.Notes...), jsonNames: p.JSONNames}, nil
}

func parse(in *codec.Input) (*codec.Problem, error) {
	c, err := detect(in)
	if err != nil {
		return nil, err
	}
	if err := fit(&in.Options, c); err != nil {
		return nil, err
	}
	in.Format = c.format
	return c.read(in)
}

func fit(o *codec.Options, c formatRow) error {
	switch {
	case o.Maximize && c.is(codec.BiqMac):
		return errors.New("--maximize does not apply, as biqmac files are minimised; --format orlib maximises the same numbers")
	case o.Maximize && c.is(codec.UAI):
		return errors.New("--maximize does not apply to uai: minimising the energy already maximises the probability")
	case o.Maximize && c.is(codec.WCSP):
		return errors.New("--maximize does not apply, as the costs of a wcsp file are minimised")
	case o.Meaning != "" && slices.ContainsFunc([]codec.Format{codec.OpenGM, codec.UAI, codec.WCSP, codec.LSA}, c.is):
		return fmt.Errorf("--meaning (Options.Meaning) is for a matrix or a list, not for the tables of %s", c.format)
	case o.Instance != 0 && !c.is(codec.ORLib):
		return fmt.Errorf("--instance (Options.Instance) is for orlib files, not %s", c.format)
	case o.Group != "" && !slices.ContainsFunc([]codec.Format{codec.OpenGM, codec.NumPy, codec.MATLAB}, c.is):
		return fmt.Errorf("--group (Options.Group) is for opengm, numpy and matlab files, not %s", c.format)
	case o.Evidence != "" && !c.is(codec.UAI):
		return fmt.Errorf("--evidence (Options.Evidence) is for uai files, not %s", c.format)
	}
	return nil
}
