package main

import (
	"image"
	"math"
	"math/rand/v2"

	"github.com/lsalab/lsalab/internal/hanzi"
)

const (
	// minSamples is the fewest that a node may have.
	minSamples = 16
	// candidateOffsets are tried at each node, each with three questions.
	candidateOffsets = 667
	// scoredSamples is the most that judge a node's candidates.
	scoredSamples = 4000
)

// sample is a training pixel.
type sample struct {
	scene *hanzi.Scene
	at    image.Point
	// weight is the number of pixels that it stands for, against a hidden one.
	weight float64
}

// subsample keeps one hidden pixel in ten. Seen pixels teach less, so it keeps fewer.
func subsample(scenes []hanzi.Scene, random *rand.Rand) (samples []sample) {
	const hiddenPerSample, seenWeight = 10, 24
	for i := range scenes {
		s := &scenes[i]
		for p := range s.Ink {
			at, weight := s.Point(p), seenWeight
			if at.In(s.Box) {
				weight = 1
			}
			if random.IntN(hiddenPerSample*weight) == 0 {
				samples = append(samples, sample{s, at, float64(weight)})
			}
		}
	}
	return samples
}

// example is a term whose true labels, as an index of its table, a tree should predict.
type example struct {
	scene        *hanzi.Scene
	place, class int32
}

// grow returns a classification tree for the terms at an offset, with empty tables.
// Its depth counts the root.
func grow(samples []sample, offset image.Point, depth int, random *rand.Rand) hanzi.Tree {
	examples := make([]example, 0, len(samples))
	for _, s := range samples {
		if to := s.at.Add(offset); to.In(s.scene.Bounds()) {
			class := 2*s.scene.Ink[s.scene.Variable(s.at)] + s.scene.Ink[s.scene.Variable(to)]
			examples = append(examples, example{s.scene, int32(hanzi.Place(s.at)), class})
		}
	}
	tree, spare := hanzi.Tree{{}}, make([]example, 0, len(examples))
	var split func(node int32, examples []example, depth int)
	split = func(node int32, examples []example, depth int) {
		if depth == 1 {
			return
		}
		question, found := bestQuestion(examples, candidates(offset, random))
		if !found {
			return
		}
		// The order is kept, so that the scenes are read one after another.
		yes, no := examples[:0], spare
		for _, e := range examples {
			if question.Holds(e.scene.View, int(e.place)) {
				yes = append(yes, e)
			} else {
				no = append(no, e)
			}
		}
		copy(examples[len(yes):], no)
		question.Yes = int32(len(tree))
		tree = append(tree, hanzi.Node{}, hanzi.Node{})
		tree[node] = question
		split(question.Yes, yes, depth-1)
		split(question.Yes+1, examples[len(yes):], depth-1)
	}
	split(0, examples, depth)
	return tree
}

// candidates returns a term's own pixels, and others at every scale up to the reach.
func candidates(offset image.Point, random *rand.Rand) []image.Point {
	points := []image.Point{{}, offset}
	for len(points) < candidateOffsets {
		radius := int(4 * math.Pow(hanzi.Reach/4, random.Float64()))
		points = append(points, image.Pt(random.IntN(2*radius+1)-radius, random.IntN(2*radius+1)-radius))
	}
	return points
}

// classCounts counts examples by their class.
type classCounts [4]int

func (c classCounts) total() int { return c[0] + c[1] + c[2] + c[3] }

// xLogX tabulates n·ln n.
var xLogX = func() (table [scoredSamples + 1]float64) {
	for n := 1; n < len(table); n++ {
		table[n] = float64(n) * math.Log(float64(n))
	}
	return table
}()

// entropy is that of all the examples together, in nats.
func (c classCounts) entropy() float64 {
	return xLogX[c.total()] - xLogX[c[0]] - xLogX[c[1]] - xLogX[c[2]] - xLogX[c[3]]
}

// bestQuestion returns the one of greatest information gain, if any gains.
func bestQuestion(examples []example, points []image.Point) (best hanzi.Node, found bool) {
	shifts := make([]int32, len(points))
	for i, at := range points {
		shifts[i] = int32(hanzi.Shift(at))
	}
	// One word counts a candidate's paper, ink and hidden pixels, in 16 bits each.
	var tallies [4][candidateOffsets]uint64
	var all classCounts
	for i := 0; i < len(examples); i += (len(examples) + scoredSamples - 1) / scoredSamples {
		e := examples[i]
		all[e.class]++
		view, tally := e.scene.View, tallies[e.class][:len(shifts)]
		for c, shift := range shifts {
			tally[c] += 1 << (16 * view[e.place+shift] & 63)
		}
	}
	least := all.entropy() - 1e-9
	for c, at := range points {
		for _, is := range []hanzi.Pixel{hanzi.Paper, hanzi.Ink, hanzi.Hidden} {
			var yes, no classCounts
			for class := range all {
				yes[class] = int(uint16(tallies[class][c] >> (16 * is)))
				no[class] = all[class] - yes[class]
			}
			if entropy := yes.entropy() + no.entropy(); entropy < least && min(yes.total(), no.total()) >= minSamples {
				least, best, found = entropy, hanzi.Node{DX: int8(at.X), DY: int8(at.Y), Is: is}, true
			}
		}
	}
	return best, found
}
