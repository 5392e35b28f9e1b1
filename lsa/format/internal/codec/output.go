package codec

import (
	"bufio"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"strconv"

	"github.com/lsalab/lsalab/internal/atomicfile"
	"github.com/ulikunitz/xz"
)

// DropConstant is for formats that have neither a constant nor comments.
func (out *Output) DropConstant(constant float64) error {
	if constant == 0 {
		return nil
	}
	if !out.MayDropConstant {
		return CannotHold(fmt.Sprintf("the target has no place for the constant %v; leave it out with --drop-constant "+
			"(WriteOptions.DropConstant), or write dimod, opengm, uai or lsa", constant))
	}
	out.Notef("the constant %v was left out: add it to this file's objective", constant)
	return nil
}

// CommentConstant is for formats that have comments but no constant.
func (out *Output) CommentConstant(mark string, constant float64) {
	if constant == 0 || out.MayDropConstant {
		_ = out.DropConstant(constant) // it cannot fail in either case
		return
	}
	out.Text(mark + constantComment)
	out.Number(constant, '\n')
	out.Notef("the constant %v is in a comment, which only lsalab reads: add it to another program's objective", constant)
}

// WriteTo replaces the file at path only once write has succeeded. It packs a
// ".gz" or ".xz" file, and "-" is standard output.
func WriteTo(path string, write func(io.Writer) error) error {
	if path == "-" {
		return write(os.Stdout)
	}
	err := atomicfile.Write(path, func(w io.Writer) error {
		var packed io.WriteCloser
		switch compression(path) {
		case ".gz":
			packed = gzip.NewWriter(w)
		case ".xz":
			var err error
			if packed, err = xz.NewWriter(w); err != nil {
				return err
			}
		default:
			return write(w)
		}
		if err := write(packed); err != nil {
			return err
		}
		return packed.Close()
	})
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// Printer writes text. Its first error comes from flush.
type Printer struct{ W *bufio.Writer }

// NewPrinter returns a buffered printer.
func NewPrinter(w io.Writer) Printer { return Printer{bufio.NewWriter(w)} }

// Printf writes as fmt.Printf does.
func (p Printer) Printf(format string, args ...any) { fmt.Fprintf(p.W, format, args...) }

// Text writes s.
func (p Printer) Text(s string) { _, _ = p.W.WriteString(s) }

// Whole writes v and then a separator.
func (p Printer) Whole(v int, after byte) {
	_, _ = p.W.Write(append(strconv.AppendInt(p.W.AvailableBuffer(), int64(v), 10), after))
}

// Number writes v so that it reads back exactly, and then a separator.
func (p Printer) Number(v float64, after byte) {
	_, _ = p.W.Write(append(AppendNumber(p.W.AvailableBuffer(), v), after))
}

// Entry writes the line "i j w".
func (p Printer) Entry(i, j int, w float64, separator byte) {
	p.Whole(i, separator)
	p.Whole(j, separator)
	p.Number(w, '\n')
}

// Failure returns the first error so far, so that a long write can give up.
func (p Printer) Failure() error {
	_, err := p.W.Write(nil)
	return err
}

// Flush writes what is left, and returns the first error.
func (p Printer) Flush() error { return p.W.Flush() }

// Output is a model's file in the writing. A writer refuses before it prints, and
// says what it kept besides the energy.
type Output struct {
	Printer
	Name            string
	Extension       string
	Format          Format
	MayDropConstant bool
	Notes           []string

	KeptNames, KeptSpin, KeptGrid, KeptVolume bool
}

// Notef adds a note for the user.
func (out *Output) Notef(format string, args ...any) {
	out.Notes = append(out.Notes, fmt.Sprintf(format, args...))
}
