package vision

import (
	"fmt"
	"image"

	"golang.org/x/image/draw"

	"github.com/lsalab/lsalab/datasets/internal/cells"
	"github.com/lsalab/lsalab/internal/imagefile"
	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/lsa"
)

// Scale returns a smaller copy of a picture or a [Stack], whose sides are multiplied by a
// factor above 0 and at most 1. Each pixel is a mean of those that it covers. Real numbers keep
// their scale, and a volume's spacing grows. Masks follow by [ScaleLabels], and strokes by [Seeds.Scale].
func Scale(img image.Image, factor float64) (image.Image, error) {
	frame, err := frameOf(img)
	if err != nil {
		return nil, err
	} else if !(factor > 0 && factor <= 1) {
		return nil, fmt.Errorf("vision: the scale is %v, but must be above 0 and at most 1", factor)
	} else if factor == 1 {
		return img, nil
	}
	to := cells.Scaled(frame.Shape, factor)
	if _, isNumeric := img.(numericImage); isNumeric {
		in, missing, err := FillMissing(img)
		if err != nil {
			return nil, err
		}
		means := cells.Means(in.Pix, missing, frame.Shape, to)
		if to.IsVolume() {
			return &Stack{Width: to.Width, Height: to.Height, Depth: to.Depth, Spacing: to.Volume.Spacing, Pix: means}, nil
		}
		return imageOf(&imagefile.Page{Numbers: means, Width: to.Width}), nil
	}
	bounds := image.Rect(0, 0, to.Width, to.Height)
	var small draw.RGBA64Image = image.NewRGBA64(bounds)
	if lattice.IsGrey(img) {
		small = image.NewGray16(bounds)
	}
	annotations, kernel := annotationsOf(img), draw.Scaler(draw.BiLinear)
	if annotations.Missing != nil {
		kernel = draw.NearestNeighbor // A mean would take in the number that stands for no value.
	}
	kernel.Scale(small, bounds, img, img.Bounds(), draw.Src, nil)
	annotations.Missing = cells.Resize(annotations.Missing, frame.Shape, to)
	return imageOf(&imagefile.Page{Image: small, Annotations: annotations}), nil
}

// ScaleLabels takes the labels of one picture to a smaller or larger copy of it. Each pixel
// gets the label that is at its centre.
func ScaleLabels(labels lsa.Labels, from, to image.Image) (lsa.Labels, error) {
	source, target, err := framesOf(from, to)
	if err != nil {
		return nil, err
	} else if len(labels) != source.Len() {
		return nil, fmt.Errorf("vision: there are %d labels, but the image has %d pixels", len(labels), source.Len())
	}
	return cells.Resize(labels, source.Shape, target.Shape), nil
}

// Scale takes the seeds of one picture to a smaller or larger copy of it. No stroke is too
// thin to survive: a smaller copy's pixel is a seed if it covers any, and takes the label of most.
func (s Seeds) Scale(from, to image.Image) (Seeds, error) {
	source, target, err := framesOf(from, to)
	if err != nil {
		return Seeds{}, err
	}
	var labels lsa.Labels
	if target.Len() >= source.Len() {
		labels, err = s.Labels(source.bounds)
		labels = cells.Resize(labels, source.Shape, target.Shape)
	} else {
		labels, err = s.votes(source, target)
	}
	var scaled Seeds
	for p, label := range labels {
		if label == 1 {
			scaled.Foreground = append(scaled.Foreground, pointOf(target.bounds, p))
		} else if label == 0 {
			scaled.Background = append(scaled.Background, pointOf(target.bounds, p))
		}
	}
	return scaled, err
}

// votes returns the label that most seeds in each pixel of a smaller copy have, or −1.
func (s Seeds) votes(source, target pixels) (lsa.Labels, error) {
	lead, cell := make(lsa.Labels, target.Len()), cells.Between(source.Shape, target.Shape)
	for label, points := range [2][]image.Point{s.Background, s.Foreground} {
		for _, point := range points {
			if !point.In(source.bounds) {
				return nil, fmt.Errorf("vision: seed %v is outside the image %v", point, source.bounds)
			}
			at := point.Sub(source.bounds.Min)
			lead[cell.Of(at.X+source.Width*at.Y)] += int32(2*label - 1)
		}
	}
	for p, votes := range lead {
		lead[p] = [3]int32{0, -1, 1}[1+min(max(votes, -1), 1)]
	}
	return lead, nil
}

func framesOf(from, to image.Image) (source, target pixels, err error) {
	if source, err = frameOf(from); err == nil {
		target, err = frameOf(to)
	}
	return source, target, err
}
