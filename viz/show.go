package viz

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"

	"github.com/go-gota/gota/dataframe"

	"github.com/lsalab/lsalab/internal/nilcheck"
	"github.com/lsalab/lsalab/internal/notebook"
	"github.com/lsalab/lsalab/study"
	"github.com/lsalab/lsalab/viz/internal/canvas"
)

// Show puts figures, explorers, tables, comparisons and gota frames in the notebook, in order.
// Anything else, such as a result or an instance, appears as its text.
//
// Outside a kernel it prints tables and frames, and saves each figure or explorer
// to a temporary file and prints its name.
//
// An item that cannot be shown does not stop the others or the cell. Its error is
// returned, and also printed on standard error, so a cell need not check it.
func Show(items ...fmt.Stringer) error {
	var failures []error
	for _, item := range items {
		if err := show(item); err != nil {
			failures = append(failures, reported(err))
		}
	}
	return errors.Join(failures...)
}

// reported prints err. scripts/lab.sh fails a notebook that has these words.
func reported(err error) error {
	fmt.Fprintln(os.Stderr, "Cannot show:", err)
	return err
}

func show(item fmt.Stringer) error {
	switch item := item.(type) {
	case *Figure:
		if !notebook.Attached() {
			return item.showAsFile()
		}
		return item.showInline("", 2)
	case *Explorer:
		if !notebook.Attached() {
			return showAsFile("explorer", "html", item.Encode)
		}
		return showHTML(item.element)
	case dataframe.DataFrame:
		return showFrame(item)
	case *dataframe.DataFrame:
		if item != nil {
			return showFrame(*item)
		}
	}
	if nilcheck.IsNil(item) {
		return errors.New("viz: the item is nil")
	}
	if summary, ok := item.(interface{ Table() *study.Table }); ok {
		item = summary.Table()
	}
	if !notebook.Attached() {
		_, err := fmt.Println(strings.TrimSuffix(item.String(), "\n"))
		return err
	}
	rich, ok := item.(interface{ HTML(io.Writer) error })
	if !ok {
		return notebook.Show(notebook.Output{Text: item.String()})
	}
	return showHTML(rich.HTML)
}

func showHTML(write func(io.Writer) error) error {
	var page strings.Builder
	if err := write(&page); err != nil {
		return err
	}
	return notebook.Show(notebook.Output{HTML: page.String()})
}

func showFrame(frame dataframe.DataFrame) error {
	if frame.Err != nil {
		return fmt.Errorf("viz: the frame holds an error: %w", frame.Err)
	}
	return show(study.FrameTable(frame))
}

// showInline draws the figure with that many pixels to each of the page's. It
// replaces the earlier figure with the same id, if there is an id.
func (f *Figure) showInline(id string, density int) error {
	out, err := f.inline(density)
	if err != nil {
		return err
	}
	out.ID = id
	return notebook.Show(out)
}

func (f *Figure) inline(density int) (notebook.Output, error) {
	var picture bytes.Buffer
	err := f.write(func(page canvas.Page) error {
		if f.frames > 0 {
			return page.GIF(&picture, f.frames, f.seek)
		}
		return page.CompactPNG(&picture, density*screenDPI)
	})
	if err != nil {
		return notebook.Output{}, err
	}
	width := int(math.Round(f.block().Size().X.Dots(screenDPI)))
	text := strings.Join(append([]string{f.String()}, f.warnings()...), "\n") // so that a search finds them
	if f.frames > 0 {
		// More viewers play a GIF inside HTML than as an output of its own.
		return notebook.Output{HTML: imageTag("image/gif", picture.Bytes(), width, text)}, nil
	}
	return notebook.Output{PNG: picture.Bytes(), Text: text, Width: width}, nil
}

func (f *Figure) showAsFile() error {
	if err := f.Err(); err != nil {
		return err
	}
	format := "png"
	if f.frames > 0 {
		format = "gif"
	}
	return showAsFile("figure", format, func(w io.Writer) error { return f.Encode(w, format) })
}

func showAsFile(what, format string, encode func(io.Writer) error) error {
	var out bytes.Buffer
	if err := encode(&out); err != nil {
		return err
	}
	file, err := os.CreateTemp("", "lsalab-*."+format)
	if err != nil {
		return fmt.Errorf("viz: %w", err)
	}
	_, err = out.WriteTo(file)
	if err = errors.Join(err, file.Close()); err != nil {
		return fmt.Errorf("viz: %w", err)
	}
	_, err = fmt.Printf("Not in a notebook, so the %s is in %s. Call its Save method to choose the file.\n", what, file.Name())
	return err
}
