package style

import (
	"encoding/json"
	"hash/fnv"
	"image/color"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/lsalab/lsalab/internal/known"
)

// Look is how a series is drawn. The marker tells series apart in grey print.
type Look struct {
	Color  color.NRGBA
	Marker Marker
	Dash   Dash
}

// Dash is the pattern of a line.
type Dash int

// The patterns.
const (
	solid Dash = iota
	Dotted
	dashDotted
	Dashed // kept for bounds and thresholds
)

// LineStyle is thinner for a line without markers.
func (l Look) LineStyle() draw.LineStyle {
	dashes := [][]vg.Length{solid: nil, Dotted: {1.2, 1.4}, dashDotted: {5, 1.4, 1.2, 1.4}, Dashed: {3.5, 2.2}}
	style := draw.LineStyle{Color: l.Color, Width: 1.1, Dashes: dashes[l.Dash]}
	if l.Marker == noMarker {
		style.Width = 0.8
	}
	return style
}

// markerNamed reads the marker of a [known.Look].
func markerNamed(name string) Marker {
	shape, isHollow := strings.CutPrefix(name, "hollow ")
	m := map[string]Marker{
		"circle": Circle, "square": Square, "triangle": triangle, "diamond": Diamond,
		"nabla": nabla, "star": star, "right": pointRight, "left": pointLeft,
	}[shape]
	if isHollow {
		m += hollow
	}
	return m
}

// spare are the looks of all other names. No built-in method has their colours.
var spare = []Look{
	{Color: RGB(0x228833), Marker: Diamond}, {Color: RGB(0xaa3377), Marker: nabla},
	{Color: RGB(0x7755cc), Marker: star}, {Color: RGB(0x663333), Marker: pointRight},
	{Color: RGB(0xee6677), Marker: Square + hollow}, {Color: RGB(0x225555), Marker: triangle + hollow},
	{Color: RGB(0x88aa00), Marker: pointLeft}, {Color: RGB(0x6677aa), Marker: star + hollow},
}

func lookOf(method string) Look {
	if method == "" {
		return Look{Color: Ink, Marker: Circle}
	}
	for _, row := range known.Methods {
		if row.Look.Marker != "" && (strings.EqualFold(method, row.Value.Name()) || strings.EqualFold(method, row.Spelling)) {
			return Look{Color: RGB(row.Look.Color), Marker: markerNamed(row.Look.Marker)}
		}
	}
	return spare[spareIndex(method)]
}

var given = struct {
	sync.Mutex
	index map[string]int
}{index: map[string]int{}}

// spareIndex gives a name the look that its hash points to, or the next one if
// another name has that. Each cell is a new process, so under a kernel the choice
// is remembered in the kernel's own folder; losing that file only risks a colour.
func spareIndex(name string) int {
	given.Lock()
	defer given.Unlock()
	if i, ok := given.index[name]; ok {
		return i
	}
	folder := os.Getenv("GONB_TMP_DIR")
	memory := filepath.Join(folder, "lsalab-colors.json")
	if folder != "" {
		var stored map[string]uint
		if data, err := os.ReadFile(memory); err == nil && json.Unmarshal(data, &stored) == nil {
			for other, i := range stored {
				given.index[other] = int(i % uint(len(spare)))
			}
		}
		if i, ok := given.index[name]; ok {
			return i
		}
	}
	uses := make([]int, len(spare))
	for i := range maps.Values(given.index) {
		uses[i]++
	}
	hash := fnv.New32a()
	hash.Write([]byte(name))
	i := int(hash.Sum32() % uint32(len(spare)))
	for uses[i] > slices.Min(uses) {
		i = (i + 1) % len(spare)
	}
	given.index[name] = i
	if data, err := json.Marshal(given.index); err == nil && folder != "" {
		_ = os.WriteFile(memory, data, 0o600)
	}
	return i
}

// looksOf returns a look for each series of a figure, given its method. Further
// runs of one method take shades of its colour, and other markers and dashes. No
// two series share both marker and dash, as long as there are enough.
func looksOf(methods []string) []Look {
	looks := make([]Look, len(methods))
	repeats, inGrey := map[string]int{}, map[Look]bool{}
	for i, method := range methods {
		l, repeat := lookOf(method), repeats[method]
		repeats[method]++
		if repeat > 0 {
			towards := []color.NRGBA{Black, White}[repeat%2]
			l.Color = Mix(l.Color, towards, []float64{0.25, 0.45, 0.55, 0.22}[repeat%4])
			l.Marker, l.Dash = l.Marker.next(repeat), Dash(repeat%int(Dashed))
		}
		for try := 1; try <= int(Dashed)*int(Cross) && inGrey[Look{Marker: l.Marker, Dash: l.Dash}]; try++ {
			if l.Dash = (l.Dash + 1) % Dashed; try%int(Dashed) == 0 {
				l.Marker = l.Marker.next(1)
			}
		}
		looks[i], inGrey[Look{Marker: l.Marker, Dash: l.Dash}] = l, true
	}
	return looks
}

// LookBook gives a label the same look whenever it is asked.
type LookBook struct {
	labels, methods []string
	looks           []Look
}

// Of returns the look of a label, whose colour is that of its method.
func (b *LookBook) Of(label, method string) Look {
	if !slices.Contains(b.labels, label) {
		b.labels, b.methods = append(b.labels, label), append(b.methods, method)
		b.looks = looksOf(b.methods)
	}
	return b.looks[slices.Index(b.labels, label)]
}
