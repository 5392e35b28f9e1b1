package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lsalab/lsalab/internal/hanzi"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/baseline"
)

// training is the command that renders the characters and learns the field.
type training struct {
	Fonts          string    `default:"/usr/share/fonts/truetype" help:"The folder that holds klee and yusei-magic."`
	Scenes         int       `default:"7000" help:"Renderings to train on."`
	HeldOut        int       `default:"200" help:"Characters that judge the settings, at most 200."`
	UnaryDepth     int       `default:"15" help:"Levels of the unaries' tree."`
	PairDepth      int       `default:"11" help:"Levels of each offset's tree."`
	UnaryDeviation float64   `default:"0.3" help:"The deviation of the unaries' prior."`
	PairDeviation  []float64 `default:"0.00004,0.0001" help:"Deviations of the pairs' prior at one pixel, to choose among."`
	Growth         []float64 `default:"2.5,3" help:"Powers of the distance by which that deviation grows, to choose among."`
	Iterations     int       `default:"60" help:"Iterations of L-BFGS for each prior."`
}

// maxHeldOut characters are kept out of the training, beside those of the set.
const maxHeldOut = 200

func (t training) Run(ctx context.Context, out folder, log io.Writer) error {
	if min(t.Scenes, t.HeldOut, t.UnaryDepth, t.PairDepth, t.Iterations, len(t.PairDeviation), len(t.Growth)) < 1 || t.HeldOut > maxHeldOut {
		return fmt.Errorf("the counts must be positive, and at most %d characters can be held out", maxHeldOut)
	}
	if !(min(t.UnaryDeviation, slices.Min(t.PairDeviation)) > 0) {
		return errors.New("the deviations must be positive")
	}
	faces, err := loadTypefaces(t.Fonts)
	if err != nil {
		return err
	}
	all := commonCharacters(faces)
	newRandom(0).Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	test, errTest := renderScenes(faces, all[:hanzi.Count], hanzi.Count, newRandom(1))
	heldOut, errHeldOut := renderScenes(faces, all[hanzi.Count:], t.HeldOut, newRandom(2))
	train, errTrain := renderScenes(faces, all[hanzi.Count+maxHeldOut:], t.Scenes, newRandom(3))
	if err := errors.Join(errTest, errHeldOut, errTrain); err != nil {
		return err
	}
	field, err := t.learn(ctx, train, heldOut, log)
	if err != nil {
		return err
	}
	bitmaps := make([]hanzi.Bitmap, len(test))
	for i, s := range test {
		bitmaps[i] = s.Bitmap
	}
	sheet, errSheet := hanzi.EncodeSheet(bitmaps)
	model, errModel := field.Encode()
	if err := errors.Join(errSheet, errModel); err != nil {
		return err
	}
	fmt.Fprintf(log, "of %d characters, the set has %s\n", len(all), string(all[:hanzi.Count]))
	return errors.Join(out.write("characters.png", sheet), out.write("field.gz", model))
}

func newRandom(purpose uint64) *rand.Rand { return rand.New(rand.NewPCG(2011, purpose)) }

// renderScenes goes through the characters and the typefaces in turn.
func renderScenes(faces []typeface, characters []rune, count int, random *rand.Rand) ([]hanzi.Scene, error) {
	scenes := make([]hanzi.Scene, count)
	for i := range scenes {
		bitmap, err := faces[i%len(faces)].render(characters[i%len(characters)], random)
		if err != nil {
			return nil, err
		}
		scenes[i] = hanzi.NewScene(bitmap, random.IntN)
	}
	return scenes, nil
}

// learn grows the trees, and keeps the prior whose tables fill the held-out boxes best.
func (t training) learn(ctx context.Context, train, heldOut []hanzi.Scene, log io.Writer) (hanzi.Field, error) {
	random := newRandom(4)
	samples := subsample(train, random)
	trees := hanzi.Field{grow(samples, hanzi.Offsets[0], t.UnaryDepth, random)}
	for _, offset := range hanzi.Offsets[1:] {
		trees = append(trees, grow(samples, offset, t.PairDepth, random))
	}
	reportBaselines(trees[:1], samples, heldOut, t.Iterations, log)
	l := newLikelihood(trees, samples)
	fmt.Fprintf(log, "%d samples, %d nodes, of which %d for the unaries\n", len(samples), len(l.parent), len(trees[0]))
	var best hanzi.Field
	least, tables := math.Inf(1), make([]float64, l.numEntries())
	for _, pair := range t.PairDeviation {
		for _, growth := range t.Growth {
			posterior := l.fit(tables, prior{t.UnaryDeviation, pair, growth}, t.Iterations)
			field := l.rounded(tables)
			wrong, err := meanError(heldOut, func(s hanzi.Scene) (lsa.Labels, error) { return inpaint(ctx, field, s) })
			if err != nil {
				return nil, err
			}
			fmt.Fprintf(log, "deviation %v, growth %v: negative log posterior %.1f, held-out error %.2f%%\n", pair, growth, posterior, 100*wrong)
			if wrong < least {
				best, least = field, wrong
			}
		}
	}
	return best, nil
}

// reportBaselines gives the errors to beat: of paper, and of unaries fitted with no pairs.
func reportBaselines(unaries hanzi.Field, samples []sample, heldOut []hanzi.Scene, iterations int, log io.Writer) {
	l := newLikelihood(unaries, samples)
	tables := make([]float64, l.numEntries())
	l.fit(tables, prior{unary: 0.1}, iterations)
	field := l.rounded(tables)
	paper, _ := meanError(heldOut, func(s hanzi.Scene) (lsa.Labels, error) { return make(lsa.Labels, len(s.Ink)), nil })
	alone, _ := meanError(heldOut, func(s hanzi.Scene) (lsa.Labels, error) { return field.ByUnaries(s), nil })
	fmt.Fprintf(log, "held-out error: paper %.2f%%, unaries fitted alone %.2f%%\n", 100*paper, 100*alone)
}

func meanError(scenes []hanzi.Scene, fill func(hanzi.Scene) (lsa.Labels, error)) (mean float64, err error) {
	for _, s := range scenes {
		x, err := fill(s)
		if err != nil {
			return 0, err
		}
		mean += s.HiddenError(x) / float64(len(scenes))
	}
	return mean, nil
}

// inpaint fills the box by annealing, which favours none of the methods that the set is to rank.
func inpaint(ctx context.Context, field hanzi.Field, s hanzi.Scene) (lsa.Labels, error) {
	whole, err := field.Energy(s)
	if err != nil {
		return nil, err
	}
	var hidden []int
	for p := range s.Ink {
		if s.Point(p).In(s.Box) {
			hidden = append(hidden, p)
		}
	}
	return solveOver(whole, s.Ink, hidden, func(box *lsa.Energy) (lsa.Labels, error) {
		res, err := lsa.Minimize(ctx, box, baseline.Annealing{Sweeps: 300, Restarts: 2}, &lsa.Settings{Threads: 1, NoTrace: true})
		if err != nil {
			return nil, err
		}
		return res.Labels, nil
	})
}

// solveOver returns x with the free variables as solve labels them, given the others.
func solveOver(e *lsa.Energy, x lsa.Labels, free []int, solve func(*lsa.Energy) (lsa.Labels, error)) (lsa.Labels, error) {
	rest, err := e.Restrict(x, free)
	if err != nil {
		return nil, err
	}
	labels, err := solve(rest)
	if err != nil {
		return nil, err
	}
	x = slices.Clone(x)
	for i, p := range free {
		x[p] = labels[i]
	}
	return x, nil
}
