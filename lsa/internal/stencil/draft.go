package stencil

import "slices"

// Draft adds up pairs for a [Stencil]. It takes memory only for the lines that it is given a pair on.
type Draft struct {
	shape Shape
	arms  []draftArm

	// Pairs mostly come in order, so the last one's line and arm spare a division and a search.
	line, y, arm int
}

// draftArm has the lines of the last stencil, and its own copies of those that have changed since.
type draftArm struct {
	Arm
	changed [][]float64
}

// NewDraft returns a draft without pairs.
func NewDraft(shape Shape) *Draft { return &Draft{shape: shape} }

// Draft returns a draft that starts from the pairs of s, and shares the lines that it leaves alone.
func (s *Stencil) Draft() *Draft {
	d := NewDraft(s.Shape)
	for _, arm := range s.Arms {
		d.arms = append(d.arms, draftArm{arm, make([][]float64, s.NumLines())})
	}
	return d
}

// Shape returns the shape that the draft is for.
func (d *Draft) Shape() Shape { return d.shape }

// Add adds w to the weight of the variables p < q. It reports false, and adds
// nothing, if their offset is one too many.
func (d *Draft) Add(p, q int, w float64) bool {
	width := d.shape.Width
	x := p - d.line*width
	if uint(x) >= uint(width) {
		d.line, x = p/width, p%width
		d.y = d.line % d.shape.Height
	}
	arm := d.armAt(x, q-p)
	if arm == nil {
		if len(d.arms) == maxArms {
			return false
		}
		arm = d.newArm(x, q-p)
	}
	weights := arm.changed[d.line]
	if weights == nil {
		weights = make([]float64, width)
		if arm.LineOf != nil {
			copy(weights, arm.Line(d.line))
		}
		arm.changed[d.line] = weights
	}
	weights[x] += w
	return true
}

// armAt returns the arm that takes that step from x on the present line. On a narrow grid,
// two offsets can share a step, but only one of them then stays inside.
func (d *Draft) armAt(x, step int) *draftArm {
	for range d.arms {
		a := &d.arms[d.arm]
		if a.Step == step && uint(x+a.X) < uint(d.shape.Width) && uint(d.y+a.Y) < uint(d.shape.Height) {
			return a
		}
		if d.arm++; d.arm == len(d.arms) {
			d.arm = 0
		}
	}
	return nil
}

func (d *Draft) newArm(x, step int) *draftArm {
	width, height := d.shape.Width, d.shape.Height
	toX, toLine := (x+step)%width, d.line+(x+step)/width
	offset := Offset{X: toX - x, Y: toLine%height - d.y, Z: toLine/height - d.line/height}
	d.arm = len(d.arms)
	d.arms = append(d.arms, draftArm{Arm{Offset: offset, Step: step}, make([][]float64, d.shape.NumLines())})
	return &d.arms[d.arm]
}

// Finish returns the pairs so far. The draft can go on, and leaves the stencil as it is.
func (d *Draft) Finish() *Stencil {
	s, empty := &Stencil{Shape: d.shape}, make([]float64, d.shape.Width)
	for i := range d.arms {
		arm := &d.arms[i]
		arm.settle(empty)
		if slices.Max(arm.signs) != 0 {
			s.Arms = append(s.Arms, arm.Arm)
		}
	}
	slices.SortFunc(s.Arms, func(a, b Arm) int { return slices.Compare(a.order(), b.order()) })
	return s
}

func (a *Arm) order() []int { return []int{a.Step, a.Z, a.Y} }

// settle takes the changed lines into the arm.
func (a *draftArm) settle(empty []float64) {
	settled := Arm{Offset: a.Offset, Step: a.Step, LineOf: make([]int32, len(a.changed))}
	for line, weights := range a.changed {
		if weights == nil && a.LineOf != nil {
			weights = a.Line(line)
		} else if weights == nil {
			weights = empty
		}
		settled.LineOf[line] = settled.share(weights, settled.LineOf[max(line-1, 0)])
	}
	a.Arm = settled
	clear(a.changed)
}

// share returns the place of weights in Lines, to which it adds them unless they are those of
// the line before or of an early one. A constant weight has shown all its borders by then.
func (a *Arm) share(weights []float64, before int32) int32 {
	const early = 16
	same := func(other []float64) bool { return &other[0] == &weights[0] || slices.Equal(other, weights) }
	if len(a.Lines) > 0 && same(a.Lines[before]) {
		return before
	}
	if i := slices.IndexFunc(a.Lines[:min(early, len(a.Lines))], same); i >= 0 {
		return int32(i)
	}
	var signs Sign
	for _, w := range weights {
		signs |= signOf(w)
	}
	a.Lines, a.signs = append(a.Lines, weights), append(a.signs, signs)
	return int32(len(a.Lines) - 1)
}
