package web

import (
	"io"
)

// Form is the live controls, as controls.js shows them.
type Form struct {
	// Kernel and Address are where the script sends each [Message], and FormID is the form's own output.
	Kernel  string `json:"kernel"`
	FormID  string `json:"formID"`
	Address string `json:"address"`
	// File is where the Save button writes, or empty for no such button.
	File     string    `json:"file"`
	Controls []Control `json:"controls"`
	Values   Values    `json:"values"`
}

// Control is a slider, a choice or an image to paint on.
type Control struct {
	Name string `json:"name"`
	// Kind is "linear", "log" or "whole" for a slider, "choice" or "seeds".
	Kind    string   `json:"kind"`
	Low     float64  `json:"low"`
	High    float64  `json:"high"`
	Options []string `json:"options,omitempty"`
	// Image is a data URL, and Key the name of its painting among the values.
	Key   string `json:"key,omitempty"`
	Image string `json:"image,omitempty"`
}

// Values holds what each control is set to, by its name. A painting's name ends in
// "#" and the hash of its picture, but for one from a file of version 1.
type Values struct {
	Numbers   map[string]float64  `json:"numbers,omitempty"`
	Choices   map[string]string   `json:"choices,omitempty"`
	Paintings map[string]Painting `json:"seeds,omitempty"`
}

// Message tells the cell of the controls' whole state, so that a lost or late one
// does no harm.
type Message struct {
	// Page is new after each reload. Waiting says that it has had no answer yet.
	Page    string `json:"page"`
	Waiting bool   `json:"waiting"`
	// Sequence grows from each message to the next.
	Sequence int64  `json:"sequence"`
	Values   Values `json:"values"`
	// Action is "save", "done", "leave" or empty.
	Action string `json:"action"`
}

// HTML writes the form as one element.
func (f Form) HTML(w io.Writer) error {
	const fallback = "The controls need a running cell in a trusted notebook, in JupyterLab."
	return writeOutput(w, fallback, f, []string{"dom.js", "brush.js", "channel.js", "controls.js"}, []string{"theme.css", "controls.css"})
}
