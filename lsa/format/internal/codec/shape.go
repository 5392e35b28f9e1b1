package codec

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/multilabel"
)

var gridSuffix = regexp.MustCompile(`_(\d{1,9})_(\d{1,9})(\.[A-Za-z][A-Za-z0-9]*)*$`)

// GridInName reads a name that ends in _<width>_<height>, if that fits n variables.
func GridInName(name string, n int) lsa.Grid {
	if match := gridSuffix.FindStringSubmatch(name); match != nil {
		width, _ := strconv.Atoi(match[1])
		height, _ := strconv.Atoi(match[2])
		if n > 0 && int64(width)*int64(height) == int64(n) {
			return lsa.Grid{Width: width, Height: height}
		}
	}
	return lsa.Grid{}
}

// Shape is a model's grid, its volume, or neither.
type Shape struct {
	Grid   lsa.Grid
	Volume lsa.Volume
}

// ShapeOf returns the shape of m.
func ShapeOf(m lsa.Model) Shape { return Shape{lsa.GridOf(m), lsa.VolumeOf(m)} }

// Lengths returns the width, the height and any depth, or nil.
func (s Shape) Lengths() []int {
	switch {
	case !s.Volume.IsZero():
		return []int{s.Volume.Width, s.Volume.Height, s.Volume.Depth}
	case !s.Grid.IsZero():
		return []int{s.Grid.Width, s.Grid.Height}
	}
	return nil
}

// ApplyTo replaces the shape of p's model, unless s is zero.
func (s Shape) ApplyTo(p *Problem) (err error) {
	switch {
	case s == Shape{}:
	case s.Volume.IsZero():
		p.Model, err = withGrid(p.Model, s.Grid)
	case s.Grid.IsZero():
		p.Model, err = withVolume(p.Model, s.Volume)
	default:
		err = errors.New("a model has a grid or a volume, not both")
	}
	return err
}

func withGrid(m lsa.Model, g lsa.Grid) (lsa.Model, error) {
	switch m := m.(type) {
	case *lsa.Energy:
		return m.WithGrid(g)
	case *lsa.HigherOrder:
		return m.WithGrid(g)
	case *multilabel.Energy:
		return m.WithGrid(g)
	case *multilabel.FactorGraph:
		return m.WithGrid(g)
	}
	return nil, CannotHold(fmt.Sprintf("a %T has no grid", m))
}

func withVolume(m lsa.Model, v lsa.Volume) (lsa.Model, error) {
	switch m := m.(type) {
	case *lsa.Energy:
		return m.WithVolume(v)
	case *lsa.HigherOrder:
		return m.WithVolume(v)
	}
	return nil, CannotHold("only a model of two labels can have a volume")
}
