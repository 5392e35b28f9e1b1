// Package notebook is the one place that talks to the GoNB kernel.
package notebook

import (
	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/protocol"
)

// Output is one item under a cell. A viewer shows the richest form that it has.
type Output struct {
	// ID, if set, makes the output replace the earlier one with the same ID.
	ID         string
	Text, HTML string
	PNG        []byte
	// Width is that of the PNG on the page, in CSS pixels.
	Width int
	// Tag is not shown. A script that listens to the kernel finds it in the metadata.
	Tag string
}

var redirected func(Output) error

// Attached reports whether the program is a cell of a notebook.
func Attached() bool { return gonbui.IsNotebook || redirected != nil }

// NewID returns an ID that no other output has.
func NewID() string { return gonbui.UniqueId() }

// Show puts the output in the notebook.
func Show(out Output) error {
	if redirected != nil {
		return redirected(out)
	}
	gonbui.SendData(out.displayData())
	// The kernel drops what it has not read when the cell's process ends.
	gonbui.Sync()
	return gonbui.Error()
}

// Redirect lets a test stand in for the kernel, until it calls restore.
func Redirect(show func(Output) error) (restore func()) {
	redirected = show
	return func() { redirected = nil }
}

func (out Output) displayData() *protocol.DisplayData {
	data := &protocol.DisplayData{DisplayID: out.ID, Data: map[protocol.MIMEType]any{}}
	if out.HTML != "" {
		data.Data[protocol.MIMETextHTML] = out.HTML
	}
	if out.PNG != nil {
		data.Data[protocol.MIMEImagePNG] = out.PNG
		data.Metadata = map[string]any{string(protocol.MIMEImagePNG): map[string]int{"width": out.Width}}
	}
	if out.Tag != "" {
		data.Metadata = map[string]any{"lsalab": out.Tag}
	}
	if out.Text != "" || len(data.Data) == 0 {
		data.Data[protocol.MIMETextPlain] = out.Text
	}
	return data
}
