package simd

import "math"

const (
	// DistanceLanes is how many pixels [Distances] measures.
	DistanceLanes = 8
	// MaxRadius is how far it can look.
	MaxRadius = 32
)

// Distances measures the pixels from p on, in a picture of labels with rows of that width. One that has
// the other label less than radius + 1 away gets that distance, less one half, as its cost, and a bit in
// found. It has one in near too, if its squared distance is at most nearSquared.
//
// The pixels must be radius columns from both sides, and radius + 1 rows from the top and the bottom.
func Distances(costs []float64, labels []int32, p, width, radius, nearSquared int) (found, near uint8) {
	reach := (radius + 1) * width
	if _, _, _ = costs[p+DistanceLanes-1], labels[p-reach], labels[p+DistanceLanes-1+reach]; radius < 1 || radius > MaxRadius || width < radius+3 {
		panic("simd: the radius does not suit the picture")
	}
	return distances(costs, labels, p, width, radius, nearSquared)
}

func distancesGo(costs []float64, labels []int32, p, width, radius, nearSquared int) (found, near uint8) {
	for lane := range DistanceLanes {
		limit := (radius + 1) * (radius + 1)
		least, at := limit, p+lane
		for y := 0; y*y < least; y++ {
			for x := 0; x*x+y*y < least; x++ {
				if above, below := at-y*width, at+y*width; labels[above-x]+labels[above+x]+labels[below-x]+labels[below+x] != 4*labels[at] {
					least = x*x + y*y
				}
			}
		}
		if least < limit {
			costs[at], found = math.Sqrt(float64(least))-0.5, found|1<<lane
			if least <= nearSquared {
				near |= 1 << lane
			}
		}
	}
	return found, near
}
