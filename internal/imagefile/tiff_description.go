package imagefile

import (
	"cmp"
	"fmt"
	"html"
	"math"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/charmap"
)

// description is the text in which ImageJ, OME and tifffile say what the pages are.
type description string

func (d description) isImageJ() bool { return strings.HasPrefix(string(d), "ImageJ=") }

func (d description) isOME() bool {
	return strings.Contains(string(d), "Pixels ") && d.number("SizeX") > 0
}

func (d description) isShaped() bool {
	return (strings.HasPrefix(string(d), "{") || strings.HasPrefix(string(d), "shape=")) && d.text("shape") != ""
}

// text returns the value in key=value, key="value" or "key": value.
func (d description) text(key string) string {
	if match := regexp.MustCompile(`\b` + key + `"?\s*[=:]\s*["']?([[(][^])]*|[^\s"',}\x00]+)`).FindStringSubmatch(string(d)); match != nil {
		return match[1]
	}
	return ""
}

// number returns 0 unless the key has a finite value. The sign of a spacing only says
// which way the slices run, so it is dropped.
func (d description) number(key string) float64 {
	if v, err := strconv.ParseFloat(d.text(key), 64); err == nil && math.Abs(v) <= math.MaxFloat64 {
		return math.Abs(v)
	}
	return 0
}

// axis is one along which the pages run. Its name is in the plural.
type axis struct {
	name string
	size int
}

const slicesAxis = "slices"

// axes returns those that are described as longer than one, for pages of that many samples a pixel.
func (d description) axes(samples int) (axes []axis) {
	add := func(name string, size float64) {
		if size > 1 {
			axes = append(axes, axis{name, int(min(size, math.MaxInt32))})
		}
	}
	switch {
	case d.isImageJ():
		add("channels", d.number("channels"))
		add(slicesAxis, d.number("slices"))
		if add("times", d.number("frames")); axes == nil {
			add(slicesAxis, d.number("images"))
		}
	case d.isOME():
		add("images", float64(strings.Count(string(d), "Pixels ")))
		add("channels", d.number("SizeC")/float64(max(samples, 1)))
		add(slicesAxis, d.number("SizeZ"))
		add("times", d.number("SizeT"))
	case d.isShaped():
		shape, letters := strings.Split(d.text("shape")[1:], ","), d.text("axes")
		inPage := 2
		if samples > 1 || len(shape) > 2 && strings.TrimSpace(shape[len(shape)-1]) == "1" {
			inPage = 3
		}
		for i, text := range shape[:max(len(shape)-inPage, 0)] {
			size, _ := strconv.ParseFloat(strings.TrimSpace(text), 64)
			name := slicesAxis
			if len(letters) == len(shape) {
				name = cmp.Or(map[byte]string{'C': "channels", 'S': "channels", 'E': "channels", 'T': "times"}[letters[i]], name)
			}
			add(name, size)
		}
	}
	return axes
}

// metres gives the length of each unit, as OME and ImageJ spell them.
var metres = map[string]float64{
	"pm": 1e-12, "å": 1e-10, "a": 1e-10, "angstrom": 1e-10, "ångström": 1e-10, "nm": 1e-9, "nanometer": 1e-9, "nanometre": 1e-9,
	"um": 1e-6, "µm": 1e-6, "μm": 1e-6, "micron": 1e-6, "micrometer": 1e-6, "micrometre": 1e-6,
	"thou": 25.4e-6, "mm": 1e-3, "millimeter": 1e-3, "millimetre": 1e-3, "cm": 1e-2, "centimeter": 1e-2, "centimetre": 1e-2,
	"in": 0.0254, "inch": 0.0254, "inche": 0.0254, "dm": 0.1, "ft": 0.3048, "m": 1, "meter": 1, "metre": 1, "km": 1e3,
}

// unit returns the name of a unit without its escapes, capitals or plural.
func (d description) unit(key string) string {
	name := html.UnescapeString(d.text(key))
	if strings.ToValidUTF8(name, "") != name {
		name, _ = charmap.ISO8859_1.NewDecoder().String(name)
	} else if plain, err := strconv.Unquote(`"` + name + `"`); err == nil { // ImageJ writes \u00B5m.
		name = plain
	}
	return strings.TrimSuffix(strings.ToLower(name), "s")
}

// inUnit converts each size from its own unit to the given one.
func inUnit(unit string, sizes [3]float64, units [3]string) ([3]float64, error) {
	for i, own := range units {
		if own == unit {
			continue
		} else if metres[own] == 0 || metres[unit] == 0 {
			return sizes, fmt.Errorf("the TIFF's spacing is in the units %q, which cannot be compared", units)
		}
		// Twelve digits drop the error of the conversion.
		sizes[i], _ = strconv.ParseFloat(strconv.FormatFloat(sizes[i]*metres[own]/metres[unit], 'g', 12, 64), 64)
	}
	return sizes, nil
}

// spacing returns that of the voxels: in micrometres for OME, and otherwise in the description's unit.
func (d description) spacing(page directory) ([3]float64, error) {
	if sizes := [3]float64{d.number("PhysicalSizeX"), d.number("PhysicalSizeY"), d.number("PhysicalSizeZ")}; sizes[0] > 0 && sizes[1] > 0 {
		var units [3]string
		for i, name := range "XYZ" {
			units[i] = cmp.Or(d.unit("PhysicalSize"+string(name)+"Unit"), "µm")
		}
		if sizes[2] == 0 {
			units[2] = units[0]
		}
		unit := "µm"
		if metres[units[0]] == 0 {
			unit = units[0]
		}
		sizes, err := inUnit(unit, sizes, units)
		sizes[2] = cmp.Or(sizes[2], min(sizes[0], sizes[1]))
		return sizes, err
	}
	x, y, unit := page.pixelSize(tagXResolution), page.pixelSize(tagYResolution), d.unit("unit")
	if d.number("spacing") == 0 && unit == "" {
		if x != y {
			return [3]float64{x, y, min(x, y)}, nil
		}
		return [3]float64{}, nil
	}
	sizes := [3]float64{x, y, cmp.Or(d.number("spacing"), 1)} // ImageJ leaves out a spacing of 1
	units := [3]string{unit, cmp.Or(d.unit("yunit"), unit), cmp.Or(d.unit("zunit"), unit)}
	described, err := inUnit(unit, sizes, units)
	// The resolution may have a unit of its own. But many writers tag it as inches whatever it
	// is, so that unit counts only where the voxels would otherwise be absurdly thin.
	if own := map[int]string{2: "inch", 3: "cm"}[page.number(tagResolutionUnit, 1)]; own != "" {
		if tagged, unknown := inUnit(unit, sizes, [3]string{own, own, units[2]}); unknown == nil && elongation(tagged) < elongation(described) {
			return tagged, nil
		}
	}
	return described, err
}

// elongation returns a voxel's longest side over its shortest.
func elongation(sizes [3]float64) float64 {
	return max(sizes[0], sizes[1], sizes[2]) / min(sizes[0], sizes[1], sizes[2])
}
