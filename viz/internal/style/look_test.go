package style

import (
	"image/color"
	"math"
	"testing"

	"github.com/lsalab/lsalab/internal/known"
)

// builtIn returns the methods that have a look of their own.
func builtIn() (names []string) {
	for _, row := range known.Methods {
		if row.Look != (known.Look{}) {
			names = append(names, row.Value.Name())
		}
	}
	return names
}

func TestNoTwoNamesShareAColor(t *testing.T) {
	seen := map[color.NRGBA]bool{}
	for _, method := range builtIn() {
		seen[lookOf(method).Color] = true
		if lookOf(method).Marker%hollow == noMarker {
			t.Errorf("%s has an unknown marker", method)
		}
	}
	for _, l := range spare {
		seen[l.Color] = true
	}
	if want := len(builtIn()) + len(spare); len(seen) != want {
		t.Errorf("%d looks have %d colours", want, len(seen))
	}
}

func TestOwnNamesKeepTheirLooksFromCellToCell(t *testing.T) {
	t.Setenv("GONB_TMP_DIR", t.TempDir())
	names := []string{"a", "b", "c", "d", "e", "f", "g", "h"}
	clear(given.index)
	first := map[Look]string{}
	for _, name := range names {
		first[lookOf(name)] = name
	}
	clear(given.index)
	for i := range names {
		if name := names[len(names)-1-i]; first[lookOf(name)] != name {
			t.Errorf("%s changed its look, or shares it", name)
		}
	}
}

// seenBy simulates protanopia or deuteranopia in linear RGB, by the matrices of
// Viénot, Brettel and Mollon (1999), and returns to a perceptual scale.
func seenBy(c color.NRGBA, red, blue float64) [2]float64 {
	light := func(v uint8) float64 { return math.Pow(float64(v)/255, 2.2) }
	r, g, b := light(c.R), light(c.G), light(c.B)
	return [2]float64{math.Pow(red*r+(1-red)*g, 1/2.2), math.Pow(max(0, blue*(r-g)+b), 1/2.2)}
}

func TestTheLSAMethodsDifferWithoutRedGreenVisionAndInGrey(t *testing.T) {
	methods := []string{"lsa-tr", "lsa-tr-l", "lsa-aux", "lsa-aux-p", "lsa-fusion"}
	for i, a := range methods {
		for _, b := range methods[:i] {
			for _, eye := range [][2]float64{{0.11238, 0.00401}, {0.29275, -0.02234}} {
				x, y := seenBy(lookOf(a).Color, eye[0], eye[1]), seenBy(lookOf(b).Color, eye[0], eye[1])
				if d := math.Hypot(x[0]-y[0], x[1]-y[1]); d < 0.12 {
					t.Errorf("the colours of %s and %s are only %.2f apart", a, b, d)
				}
			}
		}
	}
	all := []string{"mine", "yours"}
	all = append(all, builtIn()...)
	inGrey := map[Look]bool{}
	for _, l := range looksOf(all) {
		inGrey[Look{Marker: l.Marker, Dash: l.Dash}] = true
	}
	if len(inGrey) != len(all) {
		t.Errorf("%d methods in one figure have %d looks in grey", len(all), len(inGrey))
	}
}
