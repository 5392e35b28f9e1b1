package plan

import (
	"bufio"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"math"
	"slices"
	"sync"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/datasets/segment"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/internal/unbuilt"
	"github.com/lsalab/lsalab/study/internal/grid"
	"github.com/lsalab/lsalab/study/internal/panics"
)

// builtEnergy is an instance under the energy of some variants.
type builtEnergy struct {
	model string
	open  func() (*openInstance, error)
}

// mostBuilt bounds the memory of an instance on which many energies are tried.
const mostBuilt = 4

// under returns the instance that a variant's runs minimise. The refits are in no run's time.
func (o *openInstance) under(ctx context.Context, v *grid.Variant) (*openInstance, error) {
	if v.Energy == nil && !o.isBare() {
		return o, nil
	}
	o.mu.Lock()
	at := slices.IndexFunc(o.built, func(b builtEnergy) bool { return b.model == v.Model })
	if at < 0 {
		at, o.built = 0, append([]builtEnergy{{v.Model, sync.OnceValues(func() (_ *openInstance, err error) {
			defer panics.Catch(&err)
			inst, err := cmp.Or(v.Energy, &segment.Problem{}).Refit(ctx, o.Instance)
			if err != nil {
				return nil, err
			}
			return opened(inst), nil
		})}}, o.built[:min(len(o.built), mostBuilt-1)]...)
	}
	open := o.built[at].open
	o.mu.Unlock()
	return open()
}

// isBare reports whether the instance is a picture whose own energy, the default one, is yet to be built.
func (o *openInstance) isBare() bool {
	model, ok := o.Model.(unbuilt.Model)
	return ok && errors.Is(model.Why, unbuilt.ErrPicture)
}

func buildsEnergy(v grid.Variant) bool { return v.Energy != nil }

// hashPicture returns "" for no picture.
func hashPicture(img image.Image) string {
	if img == nil {
		return ""
	}
	sum, bounds := sha256.New(), img.Bounds()
	w := bufio.NewWriter(sum)
	add := func(bits uint64) { _, _ = w.Write(binary.LittleEndian.AppendUint64(w.AvailableBuffer(), bits)) }
	fmt.Fprint(w, bounds.Size(), lattice.Of(img).Volume)
	var numbers []float64 // Their colours only approximate them.
	switch img := img.(type) {
	case *vision.Intensity:
		numbers = img.Pix
	case *vision.Stack:
		numbers = img.Pix
	}
	for _, value := range numbers {
		add(math.Float64bits(value))
	}
	for y := bounds.Min.Y; y < bounds.Max.Y && numbers == nil; y++ {
		for x := bounds.Min.X; x < bounds.Max.X; x++ {
			r, g, b, a := img.At(x, y).RGBA()
			add(uint64(r) | uint64(g)<<16 | uint64(b)<<32 | uint64(a)<<48)
		}
	}
	_ = w.Flush() // A hash takes all that it is given.
	return fmt.Sprintf("%.16x", sum.Sum(nil))
}

// hashInputs stands for all that an energy is built from.
func (o *openInstance) hashInputs() string {
	return fmt.Sprintf("%.16x", sha256.Sum256(fmt.Append(nil, o.picture(), o.Seeds.Foreground, o.Seeds.Background, o.Box)))
}

// hash stands for the instance's own model.
func (o *openInstance) hash() (string, error) {
	if o.isBare() {
		return o.hashInputs(), nil
	}
	return datasets.Of(o.Instance)[0].Hash()
}
