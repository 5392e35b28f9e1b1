package viz

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/lsalab/lsalab/internal/atomicfile"
	"github.com/lsalab/lsalab/internal/provenance"
	"github.com/lsalab/lsalab/viz/internal/canvas"
	"github.com/lsalab/lsalab/viz/internal/layout"
)

const (
	printDPI  = 300
	screenDPI = 120 // of the notebook's own pixels; the image has twice as many
)

// Save writes the figure to a file whose name ends in .png (300 dpi), .svg or .pdf,
// or .gif for an [Animation]. A failure leaves an existing file alone.
func (f *Figure) Save(path string) error {
	return save(path, func(w io.Writer) error { return f.Encode(w, strings.TrimPrefix(filepath.Ext(path), ".")) })
}

func save(path string, write func(io.Writer) error) error {
	if err := atomicfile.Write(path, write); err != nil {
		return fmt.Errorf("saving %s: %w", path, err)
	}
	return nil
}

// Encode writes the figure to w in the format "png", "svg", "pdf" or "gif".
func (f *Figure) Encode(w io.Writer, format string) error {
	return f.write(func(page canvas.Page) error {
		switch strings.ToLower(format) {
		case "png":
			return page.PNG(w, printDPI)
		case "svg":
			return page.SVG(w)
		case "pdf":
			return page.PDF(w)
		case "gif":
			if f.frames == 0 {
				return errors.New("only an Animation can be a GIF: use png, svg or pdf")
			}
			return page.GIF(w, f.frames, f.seek)
		}
		return fmt.Errorf("unknown format %q: use png, svg or pdf", format)
	})
}

// write checks that the figure can be drawn, and hands its page to encode.
func (f *Figure) write(encode func(canvas.Page) error) error {
	if err := f.Err(); err != nil {
		return err
	}
	for _, side := range []vg.Length{f.Width, f.Height} {
		if side != 0 && !(side >= vg.Inch/2 && side <= 200*vg.Inch) {
			return fmt.Errorf("viz: the size is %g × %g points, but a side must be 0 or from 36 to 14400; write 3.5*vg.Inch for inches", f.Width, f.Height)
		}
	}
	f.warnOfPaper()
	if err := encode(f.page()); err != nil {
		return fmt.Errorf("viz: %w", err)
	}
	return nil
}

func (f *Figure) page() canvas.Page {
	block := f.block()
	if doubt := provenance.OwnDoubt(); doubt != "" && !f.paper {
		block.Notes = append(slices.Clip(block.Notes), warningPrefix+"this cell "+doubt+".")
	}
	return canvas.Page{Size: block.Size(), Draw: block.DrawPage}
}

func (f *Figure) block() *layout.Block {
	b := &layout.Block{
		Title: f.Title, Width: f.Width, Height: f.Height, Legend: f.legend, Notes: f.notes,
		Panels: f.panels, Columns: f.columns, Cell: f.cell, Indent: f.indent, Stacked: f.stacked,
	}
	if f.paper {
		b.Notes = nil
	}
	for _, part := range f.parts {
		b.Parts = append(b.Parts, part.block())
	}
	return b
}
