package format

import (
	"cmp"
	"fmt"
	"io"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/format/internal/codec"
)

// WriteOptions say how to write a model. The zero value, or nil, takes the format
// from the file's extension.
type WriteOptions struct {
	// Format is needed where the extension does not settle it.
	Format Format
	// DropConstant lets a format that has no constant be written without it.
	// A note then gives the constant.
	DropConstant bool

	_ struct{}
}

// WriteFile writes p.Model so that each labelling keeps its energy. A failure leaves
// the old file. If the format cannot hold the model, the error wraps
// [lsa.ErrUnsupported].
//
// The notes tell what the file does not keep, such as names or the sense of the
// objective. Show them to the user.
func WriteFile(path string, p *Problem, o *WriteOptions) (notes []string, err error) {
	err = codec.WriteTo(path, func(w io.Writer) error {
		notes, err = write(w, path, p, o)
		return err
	})
	if err != nil {
		return nil, err
	}
	return notes, nil
}

// Write is [WriteFile] to a stream, which it does not compress. The name serves for
// messages and the extension.
func Write(w io.Writer, name string, p *Problem, o *WriteOptions) (notes []string, err error) {
	if notes, err = write(w, name, p, o); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return notes, nil
}

func write(w io.Writer, name string, problem *Problem, o *WriteOptions) ([]string, error) {
	p, err := problem.writable()
	if err != nil {
		return nil, err
	}
	o = cmp.Or(o, &WriteOptions{})
	out := &codec.Output{Printer: codec.NewPrinter(w), Name: name, MayDropConstant: o.DropConstant}
	_, out.Extension = codec.SplitName(name)
	chosen := cmp.Or(codec.Format(o.Format), formatOfExtension(out.Extension))
	if chosen == "" {
		return nil, fmt.Errorf("the extension names no format; choose one with --to (WriteOptions.Format): %s", formatNames())
	}
	c, err := codecOf(chosen, out.Extension)
	if err != nil {
		return nil, err
	}
	if c.write == nil {
		return nil, codec.CannotHold(fmt.Sprintf("%s is only read; toulbar2 also takes uai and uai-lg", c.format))
	}
	out.Format = c.format
	if err := c.write(out, p); err != nil {
		return nil, fmt.Errorf("as %s: %w", c.format, err)
	}
	noteLosses(out, p, c)
	return out.Notes, out.Flush()
}

func noteLosses(out *codec.Output, p *codec.Problem, c formatRow) {
	switch {
	case p.Maximize && (c.sense == minimized || c.sense == unrecorded):
		out.Notef("the objective was maximised; this file holds its negative, to be minimised")
	case !p.Maximize && c.sense == maximized:
		out.Notef("the objective was minimised; this file holds its negative, to be maximised")
	}
	if p.Names != nil && !out.KeptNames {
		out.Notef("the names of the variables are not kept; their order is")
	}
	if p.Spin && !out.KeptSpin {
		out.Notef("the variables were ±1; in this file 0 stands for −1")
	}
	if grid := lsa.GridOf(p.Model); !grid.IsZero() && !out.KeptGrid {
		out.Notef("the grid of %d×%d is not kept; lsa, matlab and .npz keep it, as do opengm and uai in a name that ends in _%[1]d_%[2]d", grid.Width, grid.Height)
	}
	if v := lsa.VolumeOf(p.Model); !v.IsZero() && !out.KeptVolume {
		out.Notef("the volume of %d×%d×%d is not kept; lsa, matlab and .npz keep it", v.Width, v.Height, v.Depth)
	}
	if implied := formatOfExtension(out.Extension); implied != "" && !c.is(implied) {
		out.Notef("the extension %s usually means %s, so read this file with --format %s", out.Extension, implied, c.format)
	}
}
