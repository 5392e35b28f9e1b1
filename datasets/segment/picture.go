package segment

import (
	"context"
	"errors"
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/imagefile"
	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/internal/nilcheck"
	"github.com/lsalab/lsalab/internal/plural"
	"github.com/lsalab/lsalab/lsa"
)

// picture is an image as the terms see it.
type picture struct {
	*lattice.Shape
	source image.Image
	// intensity is on the image's own scale.
	intensity []float64
	// colors holds one or three channels for each pixel, stretched to 0..1.
	colors   []float64
	channels int
	// missing marks the pixels that have no value, or is nil. They hold a typical one.
	missing []bool
	// fixed has the label that the seeds and the box give each pixel, or free.
	fixed lsa.Labels
	// weightFactor multiplies the default weights.
	weightFactor float64
	// scale is 1, or for a sample its side over that of the whole picture.
	scale float64
	notes []string
}

func newPicture(ctx context.Context, img image.Image, dropOutliers bool) (pic *picture, err error) {
	pic = &picture{Shape: lattice.Of(img), source: img, channels: 1, weightFactor: 1, scale: 1}
	if lattice.IsGrey(img) {
		in, missing, err := vision.FillMissing(img)
		if err != nil {
			return nil, err
		}
		pic.intensity, pic.missing = in.Pix, missing
	} else if err := pic.readColors(ctx); err != nil {
		return nil, err
	}
	if count := pic.countMissing(nil); count == pic.Len() {
		return nil, fmt.Errorf("segment: all %d pixels of the picture are missing", count)
	} else if count > 0 {
		pic.notes = append(pic.notes, fmt.Sprintf("the picture has no value at %s, where the priors alone decide", plural.Count(count, "pixel")))
	}
	if dropOutliers && ctx.Err() == nil {
		pic.dropOutliers()
		if value, count := pic.sentinel(); count > largestSpeck {
			pic.notes = append(pic.notes, fmt.Sprintf("%d pixels have the value %.6g, far from all the others, and were taken as they are; if it marks no value, make it NaN; if not, say so with --keep-outliers or Problem.KeepOutliers", count, value))
		}
	}
	if pic.missing != nil {
		pic.fillMissing()
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if pic.channels == 1 {
		pic.colors = slices.Clone(pic.intensity)
	}
	lattice.Stretch(pic.colors)
	return pic, nil
}

// readColors lays the picture over white. If it turns out to be grey, it leaves one channel.
func (pic *picture) readColors(ctx context.Context) error {
	if annotated, ok := pic.source.(imagefile.Annotated); ok {
		pic.missing = slices.Clone(annotated.Missing)
	}
	pic.intensity, pic.colors = make([]float64, pic.Len()), make([]float64, 3*pic.Len())
	corner, colorAt := pic.source.Bounds().Min, lattice.ColorAt(pic.source)
	read := func(from, to int) {
		for p := from; p < to; p++ {
			c := colorAt(corner.X+p%pic.Width, corner.Y+p/pic.Width)
			pic.intensity[p] = lattice.Luma(c) + float64(math.MaxUint16-c.A)/math.MaxUint16
			pic.colors[3*p], pic.colors[3*p+1], pic.colors[3*p+2] = float64(c.R)-float64(c.A), float64(c.G)-float64(c.A), float64(c.B)-float64(c.A)
		}
	}
	if err := inParallel(ctx, pic.Len(), func() func(from, to int) { return read }); err != nil {
		return err
	}
	for c := range slices.Chunk(pic.colors, 3) {
		if c[0] != c[1] || c[1] != c[2] {
			pic.channels = 3
			break
		}
	}
	return nil
}

func (pic *picture) dropOutliers() {
	outliers := pic.outliers()
	if outliers == nil {
		return
	}
	if pic.missing == nil {
		pic.missing = make([]bool, pic.Len())
	}
	for _, p := range outliers {
		pic.missing[p] = true
	}
	pic.notes = append(pic.notes, fmt.Sprintf("%s far outside the picture's range counted as hot or dead, with no data term; if they are the object, use --keep-outliers or Problem.KeepOutliers",
		plural.Count(len(outliers), "lone pixel")))
}

// fillMissing gives each missing pixel the values of the last one that has any, so that it sets no scale.
func (pic *picture) fillMissing() {
	pic.intensity = slices.Clone(pic.intensity) // It may be the caller's.
	known := slices.Index(pic.missing, false)
	for p, missing := range pic.missing {
		if !missing {
			known = p
		} else if pic.intensity[p] = pic.intensity[known]; pic.channels == 3 {
			copy(pic.color(p), pic.color(known))
		}
	}
}

// countMissing returns the number of pixels at which a data term has nothing to go by.
func (pic *picture) countMissing(data Data) (count int) {
	if _, own := data.(pixelwise); own {
		return 0
	}
	for _, missing := range pic.missing {
		if missing {
			count++
		}
	}
	return count
}

func (pic *picture) isKnown(p int) bool { return pic.missing == nil || !pic.missing[p] }

// rim returns the outermost pixels that have a value, in each row and column of each slice.
func (pic *picture) rim() (rim []int) {
	ends := func(first, step, count int) {
		last := first + step*(count-1)
		for first < last && !pic.isKnown(first) {
			first += step
		}
		for first < last && !pic.isKnown(last) {
			last -= step
		}
		if pic.isKnown(first) {
			rim = append(rim, first, last)
		}
	}
	for z := range pic.Depth {
		for y := range pic.Height {
			ends(pic.Index(lattice.Offset{Y: y, Z: z}), 1, pic.Width)
		}
		for x := range pic.Width {
			ends(pic.Index(lattice.Offset{X: x, Z: z}), pic.Width, pic.Height)
		}
	}
	slices.Sort(rim)
	return slices.Compact(rim)
}

func (pic *picture) color(p int) []float64 { return pic.colors[p*pic.channels:][:pic.channels] }

// squaredDifference is the mean over the channels.
func squaredDifference(a, b []float64) float64 {
	var sum float64
	for c := range a {
		sum += (a[c] - b[c]) * (a[c] - b[c])
	}
	return sum / float64(len(a))
}

// edge returns the squared difference of two pixels, or 0 if either has no value.
func (pic *picture) edge(p, q int) float64 {
	if pic.missing != nil && (pic.missing[p] || pic.missing[q]) {
		return 0
	}
	if pic.channels == 1 {
		d := pic.colors[p] - pic.colors[q]
		return d * d
	}
	a, b := pic.colors[3*p:][:3], pic.colors[3*q:][:3]
	return ((a[0]-b[0])*(a[0]-b[0]) + (a[1]-b[1])*(a[1]-b[1]) + (a[2]-b[2])*(a[2]-b[2])) / 3
}

// meanEdge is over the pairs at those offsets whose pixels have values, and is 1 if they are all alike.
func (pic *picture) meanEdge(ctx context.Context, offsets []lattice.Offset) (float64, error) {
	var sum, pairs float64
	for from := 0; from < pic.Len() && ctx.Err() == nil; from += stretch {
		pic.visit(offsets, from, min(from+stretch, pic.Len()), func(pair lattice.Pair) {
			if pic.isKnown(pair.P) && pic.isKnown(pair.Q) {
				sum, pairs = sum+pic.edge(pair.P, pair.Q), pairs+1
			}
		})
	}
	if sum == 0 {
		return 1, ctx.Err()
	}
	return sum / pairs, ctx.Err()
}

// threshold splits the intensities by Otsu's method. The object is the
// side that has less of the border.
func (pic *picture) threshold() lsa.Labels {
	const bins = 256
	levels := lattice.Stretch(slices.Clone(pic.intensity))
	var counts [bins]float64
	var total, n float64
	for p, v := range levels {
		if pic.isKnown(p) {
			counts[binOf(v, bins)]++
			total, n = total+float64(binOf(v, bins)), n+1
		}
	}
	var best, dark, darkTotal float64
	last := bins
	for bin, count := range counts {
		if dark, darkTotal = dark+count, darkTotal+float64(bin)*count; dark > 0 && dark < n {
			gap := (total-darkTotal)/(n-dark) - darkTotal/dark
			if between := dark * (n - dark) * gap * gap; between > best {
				best, last = between, bin
			}
		}
	}
	isBright := func(p int) bool { return binOf(levels[p], bins) > last }
	rim := pic.rim()
	all := len(rim)
	brightObject := 2*len(slices.DeleteFunc(rim, isBright)) >= all
	x := make(lsa.Labels, len(levels))
	for p := range x {
		if isBright(p) == brightObject {
			x[p] = 1
		}
	}
	return x
}

func binOf(v float64, bins int) int { return min(int(v*float64(bins)), bins-1) }

// shapeOf refuses what is no picture, without a look at each pixel of a large one.
func shapeOf(img image.Image) (*lattice.Shape, error) {
	if nilcheck.IsNil(img) {
		return nil, errors.New("segment: the image is nil")
	}
	shape := lattice.Of(img)
	if err := lattice.CheckSize(shape.Width, shape.Height, shape.Depth); err != nil {
		return nil, fmt.Errorf("segment: %w", err)
	}
	return shape, nil
}
