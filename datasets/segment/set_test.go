package segment_test

import (
	"image"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/datasets/segment"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/testkit/testenv"
	"github.com/lsalab/lsalab/lsa"
)

// folderOf makes a folder "set" whose pictures all show one block of 4×3 pixels.
func folderOf(t *testing.T, names ...string) string {
	t.Helper()
	dir, sheet := filepath.Join(t.TempDir(), "set"), image.NewGray(image.Rect(0, 0, 12, 8))
	block := make(lsa.Labels, 12*8)
	for p := range block {
		if image.Pt(p%12, p/12).In(image.Rect(3, 2, 7, 5)) {
			block[p] = 1
		}
	}
	for _, name := range names {
		name, text, isText := strings.Cut(name, "=")
		path := filepath.Join(dir, name)
		err := os.MkdirAll(filepath.Dir(path), 0o777)
		if err == nil && isText {
			err = os.WriteFile(path, []byte(text), 0o666)
		} else if err == nil {
			err = vision.WriteMask(path, sheet, block)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestFilesPairByName(t *testing.T) {
	for _, c := range []struct {
		files           segment.Files
		names, unpaired string
		present         []string
	}{
		{
			segment.Files{Pictures: "img", Masks: "gt"}, "set/1 set/1_2 set/b.v2",
			"gt/12.png has no picture|img/3.png has no mask|img/4.png has both gt/4-a.png and gt/4-b.png as its mask (a path with * says which)|img/5.heic is not a kind of file that is read",
			[]string{"img/1.png", "img/1_2.tif", "img/3.png", "img/4.png", "img/b.v2.png", "img/5.heic=", "img/._1.png=", "gt/1_mask.tif", "gt/1_2_mask.png", "gt/12.png", "gt/4-a.png", "gt/4-b.png", "gt/b.v2.npy"},
		},
		{segment.Files{Pictures: "*/img.npy", Masks: "*/seg.npy"}, "set/a", "b/img.npy has no mask", []string{"a/img.npy", "a/seg.npy", "b/img.npy", "README="}},
		{segment.Files{Pictures: ".", Masks: "*_mask.png", Name: "mine"}, "mine/a mine/b", "", []string{"a.png", "a_mask.png", "b.png", "b_mask.png"}},
		{segment.Files{Pictures: "x/*_training.tif", Masks: "y/manual_*.png"}, "set/21", "", []string{"x/21_training.tif", "y/manual_21.png"}},
	} {
		c.files.Dir = folderOf(t, c.present...)
		set := must(c.files.Open())
		if names, unpaired := strings.Join(set.Names(), " "), filepath.ToSlash(strings.Join(set.Unpaired, "|")); names != c.names || unpaired != c.unpaired {
			t.Errorf("%v: paired %q and left out %q", c.present, names, unpaired)
		}
	}
}

func TestFilesSayWhatIsWrong(t *testing.T) {
	dir := folderOf(t, "img/a.png", "gt/a.png", "other/b.png", "xywh/a.txt=5 5 2 2", "five/a.txt=0 1 2 3 4")
	for want, files := range map[string]segment.Files{
		"needs Pictures and Masks":  {Pictures: "img"},
		`"absent" of each mask`:     {Pictures: "img", Masks: "absent"},
		"no picture pairs":          {Pictures: "img", Masks: "other"},
		"both a picture and a mask": {Pictures: "img", Masks: "img"},
		"2 stars":                   {Pictures: "*/*.png", Masks: "gt"},
		"holds no mask":             {Pictures: "img", Masks: "gt/*.tif"},
		"each give the box":         {Pictures: "img", Masks: "gt", Boxes: "five", BoxMargin: new(1)},
		"has 5 fields":              {Pictures: "img", Masks: "gt", Boxes: "five"},
		"has [5 5 2 2]":             {Pictures: "img", Masks: "gt", Boxes: "xywh"},
	} {
		files.Dir = dir
		set, err := files.Open()
		if err == nil {
			_, err = set.Refs(segment.Problem{})[0].Open()
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestABoxFixesWhatIsOutsideIt(t *testing.T) {
	dir := folderOf(t, "img/a.png", "gt/a.png", "boxes/a.txt=\ufeff2.5, 1, 8, 5.2\r\n")
	for free, files := range map[int]segment.Files{4 * 3: {BoxMargin: new(0)}, 10 * 8: {BoxMargin: new(3)}, 10 * 6: {BoxMargin: new(50)}, 6 * 5: {Boxes: "boxes"}} {
		files.Dir, files.Pictures, files.Masks = dir, "img", "gt"
		inst, got := must(must(files.Open()).Refs(segment.Problem{})[0].Open()), 0
		for p := range inst.Truth {
			x := make(lsa.Labels, len(inst.Truth))
			if x[p] = 1; !math.IsInf(must(inst.Model.Eval(x)), 1) {
				got++
			}
		}
		if got != free {
			t.Errorf("%d pixels may be the object, want %d", got, free)
		}
	}
}

func TestAnInstanceOfASetHasTheLastEnergyOfSolve(t *testing.T) {
	source := datasets.Select("synthetic/vessels-curvature_64x40_seed0")
	for _, p := range []segment.Problem{{}, {Refits: new(1), Priors: segment.Priors{segment.Curvature{}}}, {Refits: new(0)}} {
		ref := segment.SetOf("vessels", source...).Refs(p)[0]
		inst := must(ref.Open())
		solved := must(p.Solve(t.Context(), inst.Image))
		if must(ref.Hash()) != must(datasets.Of(solved.Instance)[0].Hash()) || !inst.Synthetic || inst.Truth == nil {
			t.Errorf("%+v gives %v, but Solve %v", p, inst, solved.Instance)
		}
	}
}

func TestFoldsTestEachPictureOnce(t *testing.T) {
	set := segment.SetOf("vessels", datasets.Select("synthetic/vessels-curvature_seed{0..9}")...)
	var tested []string
	for _, fold := range must(set.Folds(3, 1)) {
		train, test := fold.Train.Names(), fold.Test.Names()
		if all := slices.Sorted(slices.Values(slices.Concat(train, test))); !slices.Equal(all, set.Names()) || len(test) < 3 || len(test) > 4 {
			t.Errorf("a fold trains on %v and tests on %v", train, test)
		}
		tested = append(tested, test...)
	}
	if slices.Sort(tested); !slices.Equal(tested, set.Names()) {
		t.Errorf("the folds test on %v", tested)
	}
	_, tooMany := set.Folds(11, 1)
	for _, share := range []float64{0, 0.99, math.NaN()} {
		if _, _, err := set.Split(share, 1); err == nil || tooMany == nil {
			t.Errorf("a share of %v, or 11 folds, passed", share)
		}
	}
}

func TestThePublishedSets(t *testing.T) {
	testenv.Data(t, "grabcut")
	inks := vision.Scribbles{Foreground: color.RGBA{0xff, 0xff, 0xcf, 0xff}, Background: color.RGBA{0xdb, 0, 0, 0xff}}
	grabcut := must(segment.Files{Pictures: "grabcut/images", Masks: "grabcut/ground-truth", Strokes: "grabcut/scribbles-set-2", Scribbles: inks}.Open())
	octa := must(segment.Files{Pictures: "octa/*/img.npy", Masks: "octa/*/seg.npy", Strokes: "octa/*/scribble_0.npy"}.Open())
	if got := grabcut.String() + "; " + octa.String(); got != "grabcut: 10 labelled pictures; octa: 5 labelled pictures" {
		t.Error(got)
	}
	// A paper's split must be the same in every release.
	train, test, err := grabcut.Split(0.3, 1)
	if got := strings.Join(test.Names(), " "); err != nil || len(train.Names()) != 7 || got != "grabcut/106024 grabcut/21077 grabcut/69020" {
		t.Errorf("the test set is %v (%v)", got, err)
	}
	quick := segment.Problem{Refits: new(0)}
	if ref := test.Refs(quick)[1]; ref.Set() != "test" || must(ref.Open()).Undecided == nil {
		t.Errorf("%v is in the set %q, or has no undecided pixels", ref, ref.Set())
	}
	if inst := must(octa.Refs(quick)[0].Open()); inst.Undecided != nil || inst.Notes != nil {
		t.Errorf("soft edges gave %v", inst)
	}
}
