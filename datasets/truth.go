package datasets

import (
	"fmt"
	"image"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/lsa"
)

// truthNote starts the notes that SetTruth leaves.
const truthNote = "the ground truth "

// SetTruth takes the ground truth from a mask of the instance's size, as
// [vision.MaskOf] reads it; for a volume, from a [vision.Stack]. Pixels that the mask
// leaves undecided, as GrabCut's and VOC's do, go into Undecided. It adds to Notes if
// there are any, or if the mask marks nothing or seems to have its object in black.
func (inst *Instance) SetTruth(mask image.Image) error { return inst.SetTruthAs(mask, vision.Truth{}) }

// SetTruthAs is [Instance.SetTruth] for a mask whose object is dark, or that marks
// undecided pixels in another way.
func (inst *Instance) SetTruthAs(mask image.Image, reading vision.Truth) error {
	want, err := inst.shape()
	if err != nil {
		return err
	}
	truth, notes, err := reading.Labels(mask)
	if err != nil {
		return fmt.Errorf("datasets: %s: %w", inst.Name, err)
	}
	shape, kind := lattice.Of(mask), "grid"
	if want.IsVolume() {
		kind = "volume"
	}
	if shape.String() != want.String() {
		return fmt.Errorf("datasets: %s: the mask is %v, but the %s is %v", inst.Name, shape, kind, want)
	}
	if inst.Truth, inst.Undecided = truth, nil; slices.Contains(truth, -1) {
		inst.Undecided = make([]bool, len(truth))
		for p, label := range truth {
			inst.Undecided[p], truth[p] = label < 0, max(label, 0)
		}
	}
	if !slices.Contains(truth, 1) {
		notes = append(notes, truthNote+"marks no pixel: its mask is blank")
	} else if !reading.Dark && shape.RimShare(func(p int) bool { return truth[p] == 1 }) > 0.9 {
		notes = append(notes, truthNote+"marks the mask's bright border as the object: if the object is the dark part, invert the mask, or say so with --dark-truth or Truth.Dark")
	}
	inst.Notes = append(slices.DeleteFunc(slices.Clone(inst.Notes), func(note string) bool { return strings.HasPrefix(note, truthNote) }), notes...)
	return nil
}

// shape returns the model's volume or grid, which is empty if it has neither.
func (inst *Instance) shape() (*lattice.Shape, error) {
	complete, err := inst.completed()
	if err != nil {
		return nil, err
	}
	if v := lsa.VolumeOf(complete.Model); !v.IsZero() {
		return &lattice.Shape{Width: v.Width, Height: v.Height, Depth: v.Depth, Volume: v}, nil
	}
	grid := lsa.GridOf(complete.Model)
	return &lattice.Shape{Width: grid.Width, Height: grid.Height, Depth: 1}, nil
}

func threshold(in *vision.Intensity) lsa.Labels {
	x := make(lsa.Labels, len(in.Pix))
	for p, v := range in.Pix {
		if v > 0.5 {
			x[p] = 1
		}
	}
	return x
}
