package web

import (
	"fmt"
	"image"
)

// Painting is the strokes on an image, in order.
type Painting struct {
	Width   int      `json:"width"`
	Height  int      `json:"height"`
	Strokes []Stroke `json:"strokes"`
}

// Stroke is the path of a round brush.
type Stroke struct {
	Object bool `json:"object"`
	// Size is the brush's diameter in pixels.
	Size int `json:"size"`
	// Points are pixels, as x and y from the top left corner.
	Points [][2]int `json:"points"`
}

// Seeds returns the pixels whose centres the strokes cover, row by row. The later
// stroke wins a pixel.
func (p Painting) Seeds() (object, background []image.Point, err error) {
	bounds := image.Rect(0, 0, p.Width, p.Height)
	last := make([]int8, p.Width*p.Height) // 1 for the object, and −1 for the background
	for i, stroke := range p.Strokes {
		if stroke.Size < 1 || stroke.Size > maxBrush {
			return nil, nil, fmt.Errorf("stroke %d has the size %d, outside 1..%d", i+1, stroke.Size, maxBrush)
		}
		ink := int8(-1)
		if stroke.Object {
			ink = 1
		}
		for k, point := range stroke.Points {
			from, to := image.Pt(stroke.Points[max(k-1, 0)][0], stroke.Points[max(k-1, 0)][1]), image.Pt(point[0], point[1])
			if !to.In(bounds) {
				return nil, nil, fmt.Errorf("stroke %d has the point %v, outside the image of %d×%d pixels", i+1, to, p.Width, p.Height)
			}
			near := image.Rectangle{Min: from, Max: to}.Canon().Inset(-stroke.Size).Intersect(bounds)
			for y := near.Min.Y; y < near.Max.Y; y++ {
				for x := near.Min.X; x < near.Max.X; x++ {
					if covers(from, to, stroke.Size, image.Pt(x, y)) {
						last[x+p.Width*y] = ink
					}
				}
			}
		}
	}
	for i, ink := range last {
		if ink > 0 {
			object = append(object, image.Pt(i%p.Width, i/p.Width))
		} else if ink < 0 {
			background = append(background, image.Pt(i%p.Width, i/p.Width))
		}
	}
	return object, background, nil
}

// Scaled returns the strokes as they fall on a smaller copy of the image.
func (p Painting) Scaled(size image.Point) Painting {
	scaled := Painting{Width: size.X, Height: size.Y}
	for _, stroke := range p.Strokes {
		small := Stroke{Object: stroke.Object, Size: min(stroke.Size, max((2*stroke.Size*size.X+p.Width)/(2*p.Width), 1))}
		for _, point := range stroke.Points {
			small.Points = append(small.Points, [2]int{(2*point[0] + 1) * size.X / (2 * p.Width), (2*point[1] + 1) * size.Y / (2 * p.Height)})
		}
		scaled.Strokes = append(scaled.Strokes, small)
	}
	return scaled
}

const maxBrush = 1000

// covers reports whether at is within size/2 of the segment. It works in integers,
// so that saved strokes give the same seeds on every machine.
func covers(from, to image.Point, size int, at image.Point) bool {
	dot := func(a, b image.Point) int64 { return int64(a.X)*int64(b.X) + int64(a.Y)*int64(b.Y) }
	along, offset, limit := to.Sub(from), at.Sub(from), int64(size)*int64(size)
	switch reach, length := dot(offset, along), dot(along, along); {
	case reach <= 0:
		return 4*dot(offset, offset) <= limit
	case reach >= length:
		return 4*dot(at.Sub(to), at.Sub(to)) <= limit
	default:
		across := dot(offset, image.Pt(-along.Y, along.X))
		return 4*across*across <= limit*length
	}
}
