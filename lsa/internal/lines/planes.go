package lines

import (
	"math"

	"github.com/lsalab/lsalab/lsa/internal/parallel"
	"github.com/lsalab/lsalab/lsa/internal/simd"
	"github.com/lsalab/lsalab/lsa/internal/stencil"
)

// Costs are in units of an ordinary weight. These limits keep their sums finite, and clear of subnormal numbers.
const (
	smallest = 0x1p-60
	largest  = 0x1p80
	pinCost  = 0x1p100
)

// plane is a number for each variable: the unaries, or the weights of one arm.
type plane struct {
	row func(line int) []float64
	// repeats says, for each axis and each place on it, whether the numbers there are those one place before.
	repeats [3][]bool
}

// planesOf returns the unaries, and then the arms.
func planesOf(s *stencil.Stencil, unary []float64) []plane {
	all := func(repeat bool) (repeats [3][]bool) {
		for axis, size := range [3]int{s.Width, s.Height, s.Depth} {
			repeats[axis] = make([]bool, size)
			for at := 1; at < size; at++ {
				repeats[axis][at] = repeat
			}
		}
		return repeats
	}
	planes := []plane{{func(line int) []float64 { return unary[line*s.Width:][:s.Width] }, all(false)}}
	for k := range s.Arms {
		a, repeats := &s.Arms[k], all(true)
		for x := 1; x < s.Width; x++ {
			for i := 0; i < len(a.Lines) && repeats[xAxis][x]; i++ {
				repeats[xAxis][x] = a.Lines[i][x] == a.Lines[i][x-1]
			}
		}
		for line, kind := range a.LineOf {
			y, z := line%s.Height, line/s.Height
			repeats[yAxis][y] = repeats[yAxis][y] && kind == a.LineOf[line-1]
			repeats[zAxis][z] = repeats[zAxis][z] && kind == a.LineOf[line-s.Height]
		}
		planes = append(planes, plane{a.Line, repeats})
	}
	return planes
}

// fresh is a line whose numbers are no other's.
type fresh struct {
	i     int
	cells []simd.Vector
}

// layOut copies the planes into the view, times a factor. Equal lines are stored once.
func (v *view) layOut(planes []plane, factor float64, team *parallel.Team) {
	type job struct {
		plane *plane
		layer int
		lines []fresh
	}
	var jobs []job
	for k := range planes {
		p, lines, margin := &planes[k], make([][]simd.Vector, v.numLines()), v.reach[v.across]
		if k == 0 {
			v.unary, margin = lines, 0
		} else {
			v.arms[k-1].weights = lines
		}
		for layer := range v.size[v.through] {
			for i := -margin; i < v.strip+margin; i++ {
				switch at := v.index(i, layer); {
				case p.repeats[v.through][layer]:
					lines[at] = lines[v.index(i, layer-1)]
				case i > -margin && v.repeatsAcross(p, i):
					lines[at] = lines[at-1]
				default:
					if last := len(jobs) - 1; last < 0 || jobs[last].plane != p || jobs[last].layer != layer || len(jobs[last].lines) == blockSide {
						jobs = append(jobs, job{plane: p, layer: layer})
					}
					lines[at] = make([]simd.Vector, v.stride())
					jobs[len(jobs)-1].lines = append(jobs[len(jobs)-1].lines, fresh{i, lines[at][v.reach[v.along]:]})
				}
			}
		}
	}
	team.Each(len(jobs), func(_, k int) { v.fill(jobs[k].plane, jobs[k].layer, jobs[k].lines, factor) })
}

// repeatsAcross reports whether line i has the numbers of the line before it, in every lane.
func (v *view) repeatsAcross(p *plane, i int) bool {
	for at, size := i, v.size[v.across]; at <= size; at += v.strip {
		if at == size || at >= 0 && !p.repeats[v.across][at] {
			return false
		}
	}
	return true
}

// fill writes some neighbouring lines of a layer, reading the plane row by row.
func (v *view) fill(p *plane, layer int, lines []fresh, factor float64) {
	height := v.size[yAxis]
	if v.along == xAxis {
		for _, line := range lines {
			for lane := range simd.Lanes {
				if y := lane*v.strip + line.i; 0 <= y && y < height {
					row := p.row(y + height*layer)
					for x, cells := 0, line.cells[:len(row)]; x < len(row); x++ {
						cells[x][lane] = narrowed(row[x] * factor)
					}
				}
			}
		}
		return
	}
	for cell := range v.size[v.along] {
		at := cell + height*layer
		if v.along == zAxis {
			at = layer + height*cell
		}
		row := p.row(at)
		for _, line := range lines {
			to := &line.cells[cell]
			for lane, x := 0, line.i; lane < simd.Lanes; lane, x = lane+1, x+v.strip {
				if uint(x) < uint(len(row)) {
					to[lane] = narrowed(row[x] * factor)
				}
			}
		}
	}
}

func narrowed(cost float64) float32 {
	switch size := math.Abs(cost); {
	case size < smallest:
		return 0
	case size > largest:
		return float32(math.Copysign(largest, cost))
	}
	return float32(cost)
}
