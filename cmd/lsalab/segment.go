package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"math"
	"path/filepath"
	"runtime/debug"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/lsalab/lsalab/datasets/segment"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/imagefile"
	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/viz"
)

type segmentCommand struct {
	Image string `arg:"" help:"A picture, or a volume as a multi-page TIFF or a .npy array."`
	energyFlags
	Spacing     []float64  `placeholder:"X,Y,Z" group:"Energy" help:"The voxels' spacing, in place of the file's. It also takes pages for slices that the file calls channels or times."`
	Scale       float64    `placeholder:"0.5" default:"1" group:"Size" help:"Solve a copy whose sides are this much smaller. Strokes and box follow, and the mask is enlarged again before it is scored or written."`
	MemoryLimit byteSize   `placeholder:"4GB" group:"Size" help:"Refuse at once a picture that would need more, and say which --scale fits (default GOMEMLIMIT)."`
	TimeLimit   timeSpan   `placeholder:"1s" help:"Stop then with the last mask (default no limit). Loading and scaling do not count."`
	Truth       string     `placeholder:"FILE" help:"Score the result against this mask."`
	DarkTruth   bool       `help:"The object of --truth is the dark part."`
	Undecided   *greyLevel `placeholder:"LEVEL" help:"The level of --truth that no score counts, or none (default 128 in a mask like those of GrabCut, and 255 in one like those of VOC)."`
	Mask        string     `placeholder:"OUT" group:"Writing" help:"Write the mask, with the object white, as .png, .tif or .npy."`
	Figure      string     `placeholder:"OUT" group:"Writing" help:"Draw the mask on the picture, as .png, .pdf or .svg."`
	reportFlag
}

// Help follows the command's summary in "lsalab segment --help".
func (*segmentCommand) Help() string {
	return `Paint the object red and the background blue, on a copy of the picture or on a blank layer:

  lsalab segment photo.jpg --scribbles painted.png --mask mask.png

Without scribbles or a box, it looks for objects that are brighter or darker than the border.`
}

func (s *segmentCommand) Run(c *console) error {
	if err := cmp.Or(s.checkEnergy(), s.checkOutputs()); err != nil {
		return err
	}
	if !(s.Scale > 0 && s.Scale <= 1) {
		return usageError{errors.New("--scale must be above 0 and at most 1")}
	}
	began := time.Now()
	img, err := s.readPicture()
	if err != nil {
		return err
	}
	if err := s.limitMemory(img); err != nil {
		return err
	}
	problem, err := s.problem(img)
	if err != nil {
		return err
	}
	problem.MemoryLimit = int64(s.MemoryLimit)
	truth, err := s.readTruth(img)
	if err != nil {
		return err
	}
	scaled, small, err := problem.Scale(img, s.Scale)
	if err != nil {
		return err
	}
	if s.Scale < 1 && scaled.CheckMemory(small) != nil {
		return fmt.Errorf("--scale %v is too large: %w", s.Scale, problem.CheckMemory(img))
	}
	loading := time.Since(began)

	ctx := interruptible()
	if s.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Duration(s.TimeLimit))
		defer cancel()
	}
	solution, stopped := scaled.Solve(ctx, small)
	if solution == nil || stopped != nil && ctx.Err() == nil {
		return stopped
	}
	whole, err := solution.Enlarge(img)
	if err != nil {
		return err
	}
	report := newSegmentReport(solution, whole, time.Since(began)-loading, loading)
	report.Notes = append(report.Notes, s.doubtAboutAxes(img)...)
	if stopped != nil {
		report.cutShort(stopped)
	}
	if truth != nil {
		if err := report.score(whole, truth, s.truthReading()); err != nil {
			return err
		}
	}
	return errors.Join(s.save(solution, whole), s.print(c.stdout, report))
}

// limitMemory holds the collector to the limit, and refuses a picture before its strokes take any memory.
func (s *segmentCommand) limitMemory(img image.Image) error {
	if s.MemoryLimit > 0 {
		debug.SetMemoryLimit(min(int64(s.MemoryLimit), debug.SetMemoryLimit(-1)))
	}
	if s.Scale < 1 {
		return nil
	}
	return segment.Problem{Priors: s.priors(), Box: s.box(), MemoryLimit: int64(s.MemoryLimit)}.CheckMemory(img)
}

// doubtAboutAxes has a note for an array that was read as a volume, but may hold a picture's channels.
func (s *segmentCommand) doubtAboutAxes(img image.Image) []string {
	const mostChannels = 4
	v := lattice.Of(img).Volume
	if v.IsZero() || v.Spacing != [3]float64{} || min(v.Depth, v.Width) > mostChannels {
		return nil
	}
	return []string{fmt.Sprintf("the file was read as %d slices of %d×%d; if it holds channels, save one, or 3 colours on the last axis; if it is a volume, say so with --spacing", v.Depth, v.Width, v.Height)}
}

// checkOutputs finds before the solve what would lose its result, or an input.
func (s *segmentCommand) checkOutputs() error {
	taken := []string{s.Image, s.Scribbles, s.Probability, s.Truth}
	for _, o := range [][2]string{{"--mask", s.Mask}, {"--figure", s.Figure}} {
		flag, path := o[0], o[1]
		if path == "" {
			continue
		}
		for _, other := range taken {
			if other != "" && sameFile(path, other) {
				return usageError{fmt.Errorf("%s would overwrite %s", flag, other)}
			}
		}
		if err := checkWritable(path); err != nil {
			return fmt.Errorf("%s: %w", flag, err)
		}
		taken = append(taken, path)
	}
	if format := strings.ToLower(filepath.Ext(s.Figure)); s.Figure != "" && format != ".png" && format != ".pdf" && format != ".svg" {
		return usageError{errors.New("--figure: the name must end in .png, .pdf or .svg")}
	}
	return nil
}

func (s *segmentCommand) readPicture() (image.Image, error) {
	img, err := vision.ReadImage(s.Image)
	if errors.Is(err, vision.ErrStack) || err == nil && s.Spacing != nil {
		img, err = s.readVolume()
	}
	if err != nil {
		return nil, err
	}
	if _, err := imagefile.MaskFormat(s.Mask, lattice.Of(img).Depth); err != nil && s.Mask != "" {
		return nil, usageError{fmt.Errorf("--mask: %w", err)}
	}
	return img, nil
}

func (s *segmentCommand) readVolume() (*vision.Stack, error) {
	if s.Spacing == nil {
		return vision.ReadStack(s.Image)
	}
	one := lsa.Volume{Width: 1, Height: 1, Depth: 1}
	if len(s.Spacing) != len(one.Spacing) {
		return nil, usageError{errors.New("--spacing needs three numbers")}
	}
	one.Spacing = [3]float64(s.Spacing)
	if err := one.Check(1); err != nil {
		return nil, usageError{fmt.Errorf("--spacing: %w", err)}
	}
	return vision.ReadSlices(s.Image, one.Spacing)
}

func (s *segmentCommand) readTruth(img image.Image) (image.Image, error) {
	if s.Truth == "" {
		return nil, nil //nolint:nilnil // There need be no truth.
	}
	truth, err := vision.ReadLike(s.Truth, img)
	if err == nil {
		_, _, err = s.truthReading().Labels(truth)
	}
	if err != nil {
		return nil, fmt.Errorf("--truth: %w", err)
	}
	return truth, nil
}

func (s *segmentCommand) truthReading() vision.Truth {
	return vision.Truth{Dark: s.DarkTruth, Undecided: (*int)(s.Undecided)}
}

// byteSize is an amount of memory, such as 4GB or 512MiB.
type byteSize int64

func (b *byteSize) UnmarshalText(text []byte) error {
	n, err := humanize.ParseBytes(string(text))
	if *b = byteSize(min(n, math.MaxInt64)); err != nil {
		return fmt.Errorf("%q is not a size such as 4GB or 512MiB", text)
	}
	return nil
}

// greyLevel is a level of a mask, or −1 for "none".
type greyLevel int

func (l *greyLevel) UnmarshalText(text []byte) error {
	level, err := strconv.ParseUint(string(text), 10, 16)
	if *l = greyLevel(level); string(text) == "none" {
		*l = -1
	} else if err != nil {
		return fmt.Errorf("%q is not none, or a level such as 128", text)
	}
	return nil
}

// save tries every output.
func (s *segmentCommand) save(solution, whole *segment.Solution) error {
	var failures []error
	inst, res := solution.Instance, solution.Result
	if s.Mask != "" {
		failures = append(failures, vision.WriteMask(s.Mask, whole.Instance.Image, whole.Result.Labels))
	}
	if s.Figure != "" {
		draw := viz.Overlay
		if lattice.Of(inst.Image).Depth > 1 {
			draw = viz.Slices
		}
		failures = append(failures, draw(inst, res).Save(s.Figure))
	}
	return errors.Join(failures...)
}
