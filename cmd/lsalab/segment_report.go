package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"slices"
	"strconv"
	"time"

	"github.com/lsalab/lsalab/datasets/segment"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/exactjson"
	"github.com/lsalab/lsalab/lsa"
)

type segmentReport struct {
	Terms       string          `json:"terms"`
	Weights     []float64       `json:"weights"`
	Unit        float64         `json:"unit"`
	Refits      int             `json:"refits"`
	Energy      exactjson.Float `json:"energy"`
	Optimal     bool            `json:"optimal"`
	Object      int             `json:"object"`
	Variables   int             `json:"variables"`
	Spacing     *[3]float64     `json:"spacing,omitempty"`
	IoU         *float64        `json:"iou,omitempty"`
	Dice        *float64        `json:"dice,omitempty"`
	BoundaryF   *float64        `json:"boundary_f,omitempty"`
	PixelError  *float64        `json:"pixel_error,omitempty"`
	Method      string          `json:"method"`
	Stop        lsa.Stop        `json:"stop"`
	Seconds     exactjson.Time  `json:"seconds"`
	LoadSeconds exactjson.Time  `json:"load_seconds"`
	Notes       []string        `json:"notes,omitempty"`
}

// newSegmentReport takes the energy from s, and the mask from whole, which is s at the size of the picture.
func newSegmentReport(s, whole *segment.Solution, solving, loading time.Duration) *segmentReport {
	r := &segmentReport{
		Terms: s.Instance.Name, Weights: s.Weights, Unit: s.Unit, Refits: s.Refits, Energy: exactjson.Float(s.Result.Energy), Optimal: s.Result.Optimal,
		Variables: len(whole.Result.Labels), Method: s.Result.Method, Stop: s.Result.Stop,
		Seconds: exactjson.Time(solving), LoadSeconds: exactjson.Time(loading), Notes: slices.Clone(whole.Result.Notes),
	}
	if v := lsa.VolumeOf(whole.Instance.Model); !v.IsZero() {
		r.Spacing = new(cmp.Or(v.Spacing, [3]float64{1, 1, 1}))
	}
	for _, label := range whole.Result.Labels {
		r.Object += int(label)
	}
	return r
}

// cutShort marks a mask that came before the last one, even if its own solve had ended.
func (r *segmentReport) cutShort(cause error) {
	if r.Stop = lsa.Cancelled; errors.Is(cause, context.DeadlineExceeded) {
		r.Stop = lsa.TimeLimit
	}
	r.Notes = append(r.Notes, "the run was cut short, so this is the last mask that it had")
}

func (r *segmentReport) score(s *segment.Solution, truth image.Image, reading vision.Truth) error {
	if err := s.Instance.SetTruthAs(truth, reading); err != nil {
		return fmt.Errorf("--truth: %w", err)
	}
	var failure error
	measure := func(score func(lsa.Labels) (float64, error)) *float64 {
		value, err := score(s.Result.Labels)
		failure = cmp.Or(failure, err)
		return &value
	}
	inst := s.Instance
	r.IoU, r.Dice, r.BoundaryF, r.PixelError = measure(inst.IoU), measure(inst.Dice), measure(inst.BoundaryF), measure(inst.PixelError)
	r.Notes = append(r.Notes, inst.Notes...)
	return failure
}

func (r *segmentReport) lines() []line {
	energy := number(r.Energy)
	if r.Optimal {
		energy += " (proven optimal)"
	}
	lines := []line{{"object", fmt.Sprintf("%d of %d (%.1f%%)", r.Object, r.Variables, 100*float64(r.Object)/float64(r.Variables))}}
	if r.IoU != nil {
		lines = append(lines, line{"IoU", fmt.Sprintf("%.4f", *r.IoU)}, line{"Dice", fmt.Sprintf("%.4f", *r.Dice)},
			line{"boundary F", fmt.Sprintf("%.4f", *r.BoundaryF)}, line{"pixel error", fmt.Sprintf("%.4f", *r.PixelError)})
	}
	if d := r.Spacing; d != nil {
		finest := slices.Min(d[:])
		lines = append(lines, line{"spacing", fmt.Sprintf("%.6g × %.6g × %.6g (%.4g:%.4g:%.4g)", d[0], d[1], d[2], d[0]/finest, d[1]/finest, d[2]/finest)})
	}
	lines = append(lines, line{"terms", r.Terms})
	if len(r.Weights) > 0 {
		lines = append(lines, line{"weights", fmt.Sprintf("%.4g, in units of %.4g", r.Weights, r.Unit)})
	}
	lines = append(lines, line{"refits", strconv.Itoa(r.Refits)}, line{"energy", energy},
		line{"method", r.Method}, line{"stop", string(r.Stop)}, timing(r.Seconds, r.LoadSeconds))
	for _, note := range r.Notes {
		lines = append(lines, line{"note", note})
	}
	return lines
}
