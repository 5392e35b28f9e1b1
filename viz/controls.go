package viz

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/nilcheck"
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
}

func newControls(given web.Values) *Controls {
	return &Controls{given: given, used: web.Values{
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

// Seeds shows an image on which to paint object and background, and returns the
// pixels painted, at first none. Give each image a name of its own.
func (c *Controls) Seeds(name string, img image.Image) vision.Seeds {
	if nilcheck.IsNil(img) || img.Bounds().Empty() {
		c.fail(name, errors.New("the image is empty"))
		return vision.Seeds{}
	}
	bounds := img.Bounds()
	painting := web.Painting{Width: bounds.Dx(), Height: bounds.Dy(), Strokes: []web.Stroke{}}
	if given := c.given.Paintings[name]; len(given.Strokes) > 0 && (given.Width != painting.Width || given.Height != painting.Height) {
		c.fail(name, fmt.Errorf("its strokes were painted on %d×%d pixels, but the image has %d×%d", given.Width, given.Height, painting.Width, painting.Height))
	} else {
		painting.Strokes = append(painting.Strokes, given.Strokes...)
	}
	object, background, err := painting.Seeds()
	if err != nil {
		c.fail(name, err)
	}
	for _, points := range [][]image.Point{object, background} {
		for i := range points {
			points[i] = points[i].Add(bounds.Min)
		}
	}
	url, err := imageURL(img)
	if err != nil {
		c.fail(name, err)
	}
	c.used.Paintings[name] = painting
	c.add(web.Control{Name: name, Kind: "seeds", Image: url}, fmt.Sprintf("%s: %d object and %d background pixels", name, len(object), len(background)))
	return vision.Seeds{Foreground: object, Background: background}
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
		return slices.ContainsFunc(c.controls, func(control web.Control) bool { return control.Name == name })
	})
}
