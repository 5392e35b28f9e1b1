package plan

import (
	"bufio"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"image"
	"slices"
	"sync"

	"github.com/lsalab/lsalab/datasets"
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
	if v.Energy == nil {
		return o, nil
	}
	o.mu.Lock()
	at := slices.IndexFunc(o.built, func(b builtEnergy) bool { return b.model == v.Model })
	if at < 0 {
		at, o.built = 0, append([]builtEnergy{{v.Model, sync.OnceValues(func() (_ *openInstance, err error) {
			defer panics.Catch(&err)
			inst, err := v.Energy.Refit(ctx, o.Instance)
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

func buildsEnergy(v grid.Variant) bool { return v.Energy != nil }

// hashPicture returns "" for no picture.
func hashPicture(img image.Image) string {
	if img == nil {
		return ""
	}
	sum, bounds := sha256.New(), img.Bounds()
	w := bufio.NewWriter(sum)
	fmt.Fprint(w, bounds.Size())
	for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
		for x := bounds.Min.X; x < bounds.Max.X; x++ {
			r, g, b, a := img.At(x, y).RGBA()
			_, _ = w.Write(binary.LittleEndian.AppendUint64(w.AvailableBuffer(), uint64(r)|uint64(g)<<16|uint64(b)<<32|uint64(a)<<48))
		}
	}
	_ = w.Flush() // A hash takes all that it is given.
	return fmt.Sprintf("%.16x", sum.Sum(nil))
}

// hashInputs stands for all that an energy is built from.
func hashInputs(picture string, inst *datasets.Instance) string {
	return fmt.Sprintf("%.16x", sha256.Sum256(fmt.Append(nil, picture, inst.Seeds.Foreground, inst.Seeds.Background, inst.Box)))
}
