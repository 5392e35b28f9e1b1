package imagefile

import (
	"image"
	"math"
	"strconv"
	"strings"
)

// Annotated is a picture with what its file says beyond its colours.
type Annotated struct {
	image.RGBA64Image
	Annotations
}

// Annotations are what a file says of a picture beyond its colours.
type Annotations struct {
	// Inverted says that a viewer shows the stored 0 as white. StoredIsMeant adds that the
	// writer is one whose users mean the stored values.
	Inverted, StoredIsMeant bool
	// Missing marks the pixels that have no value, or is nil.
	Missing []bool
}

// markMissing finds the pixels whose colours all equal the text of a GDAL_NODATA tag, or of
// which one is not finite. Grey numbers become NaN there.
func (r *raster) markMissing(tag string) (missing []bool) {
	noData, err := strconv.ParseFloat(strings.Trim(tag, "\x00 "), 64)
	if err != nil && r.numbers == nil {
		return nil
	} else if err != nil {
		noData = math.NaN()
	}
	// The text may have more digits than a float32, or for its largest value fewer.
	tolerance := 0.0
	if math.Abs(noData) > 1e30 && !math.IsInf(noData, 0) {
		tolerance = 1e-5 * math.Abs(noData)
	}
	colors := r.channels - 1 + r.channels%2
	for p := range r.width * r.height {
		all, invalid := true, false
		for i := p * r.channels; i < p*r.channels+colors; i++ {
			if r.numbers == nil {
				all = all && float64(r.levels[i]) == noData
				continue
			}
			v := r.numbers[i]
			all = all && (math.Abs(v-noData) <= tolerance || v == float64(float32(noData)))
			invalid = invalid || math.IsNaN(v) || math.IsInf(v, 0)
		}
		switch {
		case !all && !invalid:
			continue
		case r.numbers != nil && r.channels == 1:
			r.numbers[p] = math.NaN()
			continue
		case r.numbers != nil:
			clear(r.numbers[p*r.channels:][:colors])
		}
		if missing == nil {
			missing = make([]bool, r.width*r.height)
		}
		missing[p] = true
	}
	return missing
}
