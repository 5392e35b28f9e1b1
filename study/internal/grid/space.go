package grid

import (
	"fmt"
	"math"
	"math/big"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/lsalab/lsalab/lsa"
)

// Range returns an axis of all the numbers from low to high, which only a [Space] takes.
func Range(key string, low, high float64, log bool) Axis {
	return Axis{key: key, interval: &interval{low, high, log}}
}

type interval struct {
	low, high float64
	log       bool
}

func (in *interval) check() error {
	if !(in.low < in.high) || math.IsInf(in.high-in.low, 0) || in.log && in.low <= 0 {
		return fmt.Errorf("the range from %v to %v must be finite and rise, and a logarithmic one must lie above 0", in.low, in.high)
	}
	return nil
}

// at returns the number at a share of the way, with few digits.
func (in *interval) at(share float64, whole bool) string {
	low, high := in.low, in.high
	if whole {
		low, high = math.Ceil(low), math.Floor(high)+1
	}
	x := low + share*(high-low)
	if in.log {
		x = low * math.Pow(high/low, share)
	}
	if whole {
		return strconv.FormatInt(int64(math.Floor(x)), 10)
	}
	digits := 3 + int(max(0, math.Ceil(math.Log10(math.Abs(x)/(high-low)))))
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return strconv.FormatFloat(min(max(x, low), high), 'g', -1, 64)
}

// Point is a method with one value on each of its own axes.
type Point struct {
	method   entry
	searched []bool // for each axis, whether it had a choice
}

// Method returns the method at this point, for a study.
func (p Point) Method() lsa.Method { return p.method }

// Settings lists the values that were searched for, as "key=value".
func (p Point) Settings() (settings []string) {
	for a, axis := range p.method.axes {
		if p.searched[a] {
			settings = append(settings, plainKey(axis.key)+"="+axis.values[0].label)
		}
	}
	return settings
}

// Space is the product of a method's own axes.
type Space struct {
	entry
	whole []bool // for each axis, whether it is a range of whole numbers
}

// Spaces returns the space of each method.
func (d *Design) Spaces() ([]*Space, error) {
	spaces, err := make([]*Space, len(d.Methods)), checkEntries(d.Methods)
	for i := 0; i < len(spaces) && err == nil; i++ {
		spaces[i], err = SpaceOf(d.Methods[i])
	}
	return spaces, err
}

// Conditions counts the variants that the design's own Grid makes of a point.
func (d *Design) Conditions(p Point) int {
	variants, _, _ := d.expand(p.method) // Variants reports an error.
	return max(1, len(variants))
}

// SpaceOf returns a method's space, or why it does not take one of its axes.
func SpaceOf(method lsa.Method) (*Space, error) {
	e := entryOf(method)
	space := &Space{entry: e, whole: make([]bool, len(e.axes))}
	v := Variant{entry: e}
	v.Name = e.Name()
	for a, axis := range e.axes {
		if axis.interval != nil {
			if err := axis.interval.check(); err != nil {
				return nil, fmt.Errorf("%s: %s: %w", v.Name, axis.key, err)
			}
			if kind := SettingType(e, axis.key); kind != nil {
				space.whole[a] = reflect.Zero(kind).CanInt() || reflect.Zero(kind).CanUint()
			}
			if space.count(a) < 1 {
				return nil, fmt.Errorf("%s: %s is a whole number, and its range holds none", v.Name, axis.key)
			}
			axis = space.pick(a, 0.5)
		}
		variants, err := along([]Variant{v}, axis)
		if err != nil {
			return nil, err
		}
		v = variants[0]
	}
	return space, nil
}

// count returns how many values an axis has.
func (s *Space) count(a int) float64 {
	switch in := s.axes[a].interval; {
	case in == nil:
		return float64(len(s.axes[a].values))
	case s.whole[a]:
		return math.Floor(in.high) - math.Ceil(in.low) + 1
	}
	return math.Inf(1)
}

// Size returns the number of points, or a great one.
func (s *Space) Size() int {
	size := 1.0
	for a := range s.axes {
		size *= s.count(a)
	}
	return int(min(size, math.MaxInt32))
}

// pick returns an axis with only the value at a share of its way.
func (s *Space) pick(a int, share float64) Axis {
	axis := s.axes[a]
	if axis.interval != nil {
		return Vary(axis.key, axis.interval.at(share, s.whole[a]))
	}
	return Axis{key: axis.key, values: axis.values[int(share*float64(len(axis.values))):][:1]}
}

// Sample returns n different points, or fewer if rounding leaves no more.
func (s *Space) Sample(n int) []Point {
	searched, free := make([]bool, len(s.axes)), 0
	for a := range s.axes {
		if searched[a] = s.count(a) > 1; searched[a] {
			free++
		}
	}
	var points []Point
	seen := map[string]bool{}
	for i := 1; len(points) < n && i <= 200*n; i++ {
		p, shares := Point{s.entry, searched}, halton(i, free)
		p.method.axes = nil
		for a := range s.axes {
			share := 0.0
			if searched[a] {
				share, shares = shares[0], shares[1:]
			}
			p.method.axes = append(p.method.axes, s.pick(a, share))
		}
		if key := strings.Join(p.Settings(), "\x00"); !seen[key] {
			seen[key], points = true, append(points, p)
		}
	}
	return points
}

// halton returns point i ≥ 1 of Halton's sequence in the open unit cube. The first n
// points are spread evenly for every n, so a larger budget repeats a smaller one's.
func halton(i, dimensions int) []float64 {
	point, base := make([]float64, dimensions), 1
	for d := range point {
		for base++; !big.NewInt(int64(base)).ProbablyPrime(0); {
			base++
		}
		for rest, place := i, 1.0; rest > 0; rest /= base {
			place /= float64(base)
			point[d] += float64(float64(rest%base) * place) // The conversion forbids a fused rounding.
		}
	}
	return point
}

// Winner returns the method with the point's values set, so that it also runs outside
// a study. Unless the user has named it, its label shows them.
func (p Point) Winner(tunedOn []string) (lsa.Method, error) {
	e := p.method
	e.name, e.axes, e.tunedOn = e.Name(), slices.Clone(e.axes), tunedOn
	for a, axis := range e.axes {
		key := plainKey(axis.key)
		e.axes[a].labelled = (p.searched[a] || IsEnergyKey(key)) && p.method.name == ""
		if _, ofRun := runSettings(new(lsa.Settings))[key]; ofRun {
			continue
		}
		if method, err := withValue(e.Method, key, axis.values[0].make); err == nil {
			e.Method, e.axes[a].applied = method, true
		} else if !IsEnergyKey(key) {
			return nil, err
		}
	}
	return e, nil
}
