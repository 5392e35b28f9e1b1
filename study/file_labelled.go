package study

import (
	"errors"
	"image/color"
	"slices"

	"github.com/lsalab/lsalab/datasets/segment"
	"github.com/lsalab/lsalab/internal/known"
	"github.com/lsalab/lsalab/study/internal/tomltree"
)

// readLabelled reads a labelled set, or a list of them. The training pictures of a split go
// to the tuning, if the study has one.
func (s *Study) readLabelled(sets *tomltree.Value, dir string, tunes bool) error {
	for _, table := range sets.Each() {
		files, split := segment.Files{Dir: dir}, split{}
		err := keys{
			"pictures": into(&files.Pictures), "masks": into(&files.Masks), "strokes": into(&files.Strokes), "name": into(&files.Name),
			"boxes": into(&files.Boxes), "box_margin": into(&files.BoxMargin), "undecided": into(&files.Truth.Undecided), "dark": into(&files.Truth.Dark),
			"object_color": colorInto(&files.Scribbles.Foreground), "background_color": colorInto(&files.Scribbles.Background),
			"test_share": into(&split.testShare), "folds": into(&split.folds), "fold": into(&split.fold), "split_seed": into(&split.seed),
		}.read(table)
		if err != nil {
			return err
		}
		set, err := files.Open()
		if err != nil {
			return table.Errorf("%w", err)
		}
		train, test, err := split.of(set)
		if err != nil {
			return table.Errorf("%w", err)
		}
		if s.unpaired = append(s.unpaired, set.Unpaired...); tunes {
			s.Tuning.Instances, train = append(s.Tuning.Instances, train.Pictures()...), segment.Set{}
		}
		s.Instances = slices.Concat(s.Instances, train.Pictures(), test.Pictures())
	}
	return nil
}

func colorInto(target *color.Color) func(*tomltree.Value) error {
	return func(v *tomltree.Value) (err error) {
		if *target, err = known.Color(v.Text); err != nil {
			return v.Errorf("%s: %w", v.Key, err)
		}
		return nil
	}
}

// split says which pictures of a set are held out. The zero value holds out all.
type split struct {
	testShare   *float64
	folds, fold int
	seed        uint64
}

func (s split) of(set segment.Set) (train, test segment.Set, err error) {
	switch {
	case s == split{}:
		return train, set, nil
	case s.testShare != nil && s.folds+s.fold == 0:
		return set.Split(*s.testShare, s.seed)
	case s.testShare != nil || s.fold < 1 || s.fold > s.folds:
		return train, test, errors.New("a split takes either test_share, or folds and the fold to hold out, from 1")
	}
	folds, err := set.Folds(s.folds, s.seed)
	if err != nil {
		return train, test, err
	}
	return folds[s.fold-1].Train, folds[s.fold-1].Test, nil
}
