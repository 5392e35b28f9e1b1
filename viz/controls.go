package viz

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/viz/internal/style"
	"github.com/lsalab/lsalab/viz/internal/web"
)

// Controls is what the function given to [Interact] reads its settings from. Each
// call puts a control of that name on the page, and returns its present value.
type Controls struct {
	given, used web.Values
	controls    []web.Control
	summary     []string // of the values used
	remarks     []string // on given values that were not
	err         error

	easel     easel
	final     bool     // whether this is the last call
	previewed bool     // whether Paint gave a smaller copy
	adopted   []string // paintings of version 1 that now have a picture
}

func newControls(given web.Values, pictures easel, final bool) *Controls {
	return &Controls{given: given, easel: pictures, final: final, used: web.Values{
		Numbers: map[string]float64{}, Choices: map[string]string{}, Paintings: map[string]web.Painting{},
	}}
}

// Slider is a number from low to high.
func (c *Controls) Slider(name string, low, high, initial float64) float64 {
	return c.number(web.Control{Name: name, Kind: "linear", Low: low, High: high}, initial)
}

// LogSlider is a [Controls.Slider] with a logarithmic scale, so low must be positive.
func (c *Controls) LogSlider(name string, low, high, initial float64) float64 {
	if !(low > 0) {
		c.fail(name, fmt.Errorf("a log scale cannot begin at %v", low))
	}
	return c.number(web.Control{Name: name, Kind: "log", Low: low, High: high}, initial)
}

// IntSlider is a [Controls.Slider] of whole numbers.
func (c *Controls) IntSlider(name string, low, high, initial int) int {
	return int(c.number(web.Control{Name: name, Kind: "whole", Low: float64(low), High: float64(high)}, float64(initial)))
}

func (c *Controls) number(control web.Control, initial float64) float64 {
	fits := func(v float64) bool {
		return control.Low <= v && v <= control.High && (control.Kind != "whole" || v == math.Trunc(v))
	}
	if !(control.Low < control.High && style.Drawable(control.High-control.Low) && fits(initial)) {
		c.fail(control.Name, fmt.Errorf("it runs from %v to %v and begins at %v, but needs a finite range that holds that value", control.Low, control.High, initial))
		return initial
	}
	value := initial
	if given, ok := c.given.Numbers[control.Name]; ok && fits(given) {
		value = given
	} else if ok {
		c.remarks = append(c.remarks, fmt.Sprintf("%s cannot be %v.", control.Name, given))
	}
	c.used.Numbers[control.Name] = value
	c.add(control, fmt.Sprintf("%s = %v", control.Name, value))
	return value
}

// Choice is one of the options, at first the first.
func (c *Controls) Choice(name string, options ...string) string {
	if len(options) == 0 {
		c.fail(name, errors.New("it has no options"))
		return ""
	}
	value := options[0]
	if given, ok := c.given.Choices[name]; ok && slices.Contains(options, given) {
		value = given
	} else if ok {
		c.remarks = append(c.remarks, fmt.Sprintf("%s cannot be %q.", name, given))
	}
	c.used.Choices[name] = value
	c.add(web.Control{Name: name, Kind: "choice", Options: slices.Clone(options)}, name+" = "+value)
	return value
}

func (c *Controls) add(control web.Control, summary string) {
	if slices.ContainsFunc(c.controls, func(other web.Control) bool { return other.Name == control.Name }) {
		c.fail(control.Name, errors.New("two controls have this name: read it once, into a variable"))
	}
	c.controls, c.summary = append(c.controls, control), append(c.summary, summary)
}

func (c *Controls) fail(name string, err error) {
	c.err = cmp.Or(c.err, fmt.Errorf("the control %q: %w", name, err))
}

func (c *Controls) describe() string {
	return strings.Join(append([]string{cmp.Or(strings.Join(c.summary, ", "), "no controls") + "."}, c.remarks...), " ")
}

// unread returns the given names that no control has.
func (c *Controls) unread() []string {
	names := slices.Concat(slices.Sorted(maps.Keys(c.given.Numbers)), slices.Sorted(maps.Keys(c.given.Choices)), slices.Sorted(maps.Keys(c.given.Paintings)))
	return slices.DeleteFunc(names, func(name string) bool {
		return slices.ContainsFunc(c.controls, func(control web.Control) bool {
			return control.Name == strings.Split(name, "#")[0] || control.Name == name
		})
	})
}
