package main

import (
	"encoding/json"
	"image"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/lsa"
)

// segmentArgs splits a command line, in which @ stands for the folder of test pictures.
func segmentArgs(line string) []string {
	return strings.Fields("segment " + strings.ReplaceAll(line, "@", "../../datasets/vision/testdata/"))
}

func maskIn(t *testing.T, path string) lsa.Labels {
	t.Helper()
	img, err := vision.ReadImage(path)
	if err != nil {
		t.Fatal(err)
	}
	x, err := vision.MaskOf(img)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func TestSegmentFindsTheBlockAndWritesIt(t *testing.T) {
	want := maskIn(t, "../../datasets/vision/testdata/truth.png")
	for _, line := range []string{
		"@picture.png", "@exif3.jpg --prior curvature", "@planar.tif --scribbles @red-scribble.png --prior contrast,length --weight 2,0.1",
		"@picture.pgm --scribbles @truth.png --object-color white --weight 1", "@picture.png --probability @picture.png --prior convexity --volume 12",
		"@picture.png --data histograms --box 1,1,11,7",
	} {
		mask := filepath.Join(t.TempDir(), "mask.png")
		out := lsalab(t, append(segmentArgs(line+" --json --truth @mask01.png --mask"), mask)...)
		var report struct {
			IoU    float64
			Object int
		}
		if err := json.Unmarshal([]byte(out.stdout), &report); err != nil || report.IoU != 1 || report.Object != 12 {
			t.Errorf("%s: %+v", line, out)
		} else if !slices.Equal(maskIn(t, mask), want) {
			t.Errorf("%s wrote another mask", line)
		}
	}
}

func TestSegmentTakesAVolume(t *testing.T) {
	mask := filepath.Join(t.TempDir(), "mask.tif")
	if out := lsalab(t, append(segmentArgs("@stack.tif --prior none --spacing 1,1,3 --mask"), mask, "--figure", mask+".png")...); !strings.Contains(out.stdout, "108 of 288") || out.code != 0 {
		t.Fatalf("%+v", out)
	}
	if stack, err := vision.ReadStack(mask); err != nil || stack.Volume() != (lsa.Volume{Width: 12, Height: 8, Depth: 3, Spacing: [3]float64{1, 1, 3}}) {
		t.Errorf("the mask is %v, %v", stack, err)
	}
}

func TestSegmentSaysWhatIsWrong(t *testing.T) {
	for _, c := range []struct {
		line, want string
		code       int
	}{
		{"@picture.png --weight 1000", "the mask is empty", 0},
		{"@picture.png --time-limit 1ns", "cut short", 0},
		{"@picture.png --truth @own-mask.png", "invert the mask", 0},
		{"@picture.png --truth @own-mask.png --dark-truth", "IoU          1.0000", 0},
		{"@picture.png --scribbles @picture.png", "mark no pixel", exitBadInput},
		{"@picture.png --truth @float32.tif", "is 4×2, but the picture is 12×8", exitBadInput},
		{"@picture.png --prior smooth", "not one of contrast", exitBadUsage},
		{"@picture.png --weight 1,2", "one number for each prior", exitBadUsage},
		{"@picture.png --mask @picture.png", "would overwrite", exitBadUsage},
		{"@picture.png --object-color reed", "not a colour", exitBadUsage},
		{"@stack.tif --mask @new.png", "must end in .tif", exitBadUsage},
	} {
		if out := lsalab(t, segmentArgs(c.line)...); out.code != c.code || !strings.Contains(out.stdout+out.stderr, c.want) {
			t.Errorf("%s: %+v, want %q and exit code %d", c.line, out, c.want, c.code)
		}
	}
}

func TestThePictureOfASolveReadsBackAsItsLabels(t *testing.T) {
	picture := filepath.Join(t.TempDir(), "labels.png")
	if out := lsalab(t, "solve", tempFile(t, "q.coo", "# vartype=BINARY\n0 0 -1\n1 1 -1\n2 2 1\n3 3 -1\n"), "--grid", "2x2", "--png", picture); out.code != 0 {
		t.Fatalf("%+v", out)
	}
	if got := maskIn(t, picture); !slices.Equal(got, lsa.Labels{1, 1, 0, 1}) {
		t.Errorf("it reads back as %v", got)
	}
}

func TestSegmentReadsFilesAsTheyAreMeant(t *testing.T) {
	t.Chdir("testdata/pictures")
	const exact = "IoU          1.0000"
	for line, want := range map[string]string{
		"picture.png --truth void.png":                          exact + "|108 pixels of level 128",
		"picture.png --truth void.png --undecided none":         "IoU          0.7008",
		"corner.tif --truth corner_bool.tif":                    exact,
		"corner.tif --truth corner_imagej_inverting_lut.tif":    exact,
		"disc.tif --probability disc_prob_inverted_lut.tif":     "437 of 2304",
		"picture.png --scribbles seeds.npy --truth truth.png":   exact,
		"nodata.tif --truth truth.png":                          exact + "|no value at 28 pixels",
		"nan.tif --truth truth.png --prior triple-curvature":    exact + "|no value at 3 pixels",
		"nan.tif --truth truth.png --figure @.png --mask @.npy": exact,
		"hot.png --truth hot-truth.png":                         exact + "|4 lone pixels",
		"hot.png --keep-outliers":                               "4 of 16384",
		"hot.png --truth hot-truth.png --scale 0.5":             "IoU          0.9|of 16384|a copy of 64×64",
		"thick-slices.tif":                                      "3155 of 22500|(1:1:10)",
		"thick-slices.tif --prior curvature":                    "315|(1:1:10)",
		"channels-first.npy":                                    "read as 3 slices of 8×6",
		"zunit.tif":                                             "731 of|(1:1:2)",
		"ball_cm.tif":                                           "0.5 × 0.5 × 2 (1:1:4)",
		"ball_angstrom.ome.tif":                                 "(1:1:4)",
		"ball_negative.tif":                                     "(1:1:4)",
		"one-page.tif":                                          "515 of 6000",
		"one-page-imagej.tif":                                   "515 of 6000",
		"channels.ome.tif":                                      "3 channels, not slices|--spacing",
		"times_imagej.tif":                                      "5 times, not slices",
		"times_imagej.tif --spacing 1,1,1":                      "of 11520",
		"two_images.pgm":                                        "several images",
	} {
		out := lsalab(t, strings.Fields("segment "+strings.ReplaceAll(line, "@", filepath.Join(t.TempDir(), "out")))...)
		for part := range strings.SplitSeq(want, "|") {
			if !strings.Contains(out.stdout+out.stderr, part) || (out.code == 0) != (out.stdout != "") {
				t.Errorf("%s: %+v, want %q", line, out, part)
			}
		}
	}
}

func TestSegmentRefusesWhatWillNotFit(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(-1))
	path := filepath.Join(t.TempDir(), "large.png")
	if err := vision.WriteMask(path, image.NewGray(image.Rect(0, 0, 1200, 1000)), make(lsa.Labels, 1200*1000)); err != nil {
		t.Fatal(err)
	}
	args := []string{"segment", path, "--memory-limit", "80MB"}
	out := lsalab(t, args...)
	scale := regexp.MustCompile(`1200×1000 needs about .* but the limit is 80 MB.*--scale (\S+)`).FindStringSubmatch(out.stderr)
	if scale == nil || out.code != exitBadInput {
		t.Fatalf("got %+v", out)
	}
	if out := lsalab(t, append(args, "--scale", "0.9")...); !strings.Contains(out.stderr, "--scale "+scale[1]) {
		t.Errorf("at too large a scale: %+v", out)
	}
	if out := lsalab(t, append(args, "--scale", scale[1])...); !strings.Contains(out.stdout, "of 1200000") {
		t.Errorf("at the scale that it gave: %+v", out)
	}
}
