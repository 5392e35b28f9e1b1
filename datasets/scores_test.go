package datasets

import (
	"bytes"
	"encoding/json"
	"image"
	"math"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/internal/testkit/testenv"
	"github.com/lsalab/lsalab/lsa"
)

// numpyScores works from the masks' own levels, and finds near boundaries by all distances.
const numpyScores = `
import itertools, json, sys
import numpy as np

def boundary(mask):
    padded, edge = np.pad(mask, [(0, 1)] * mask.ndim, mode="edge"), np.zeros_like(mask)
    for shift in itertools.product((0, 1), repeat=mask.ndim):
        edge |= mask != padded[tuple(slice(s, s + n) for s, n in zip(shift, mask.shape))]
    return np.argwhere(edge).astype(float)

def near(a, b, tolerance):
    if len(a) == 0 or len(b) == 0:
        return float(len(a) == 0)
    squared = (a * a).sum(1)[:, None] + (b * b).sum(1) - 2 * a @ b.T
    return (squared.min(1) <= tolerance**2).mean()

scores = []
for case in json.load(sys.stdin):
    levels, x = (np.array(case[key]).reshape(case["Shape"]).squeeze() for key in ("Levels", "X"))
    counted = levels != 128
    truth, x = levels == 255, (x == 1) & counted
    a, b, tolerance = boundary(x), boundary(truth), np.ceil(0.008 * np.linalg.norm(x.shape))
    precision, recall = near(a, b, tolerance), near(b, a, tolerance)
    scores.append([(x & truth).sum() / (x | truth).sum(), 2 * (x & truth).sum() / (x.sum() + truth.sum()),
                   2 * precision * recall / (precision + recall), (x != truth)[counted].mean()])
json.dump(scores, sys.stdout)
`

func TestScoresAgreeWithNumPy(t *testing.T) {
	python, random := testenv.Python(t, "numpy"), rand.New(rand.NewPCG(1, 2))
	ball := &vision.Stack{Width: 140, Height: 12, Depth: 9, Pix: make([]float64, 140*12*9)}
	for p, at := range lattice.Of(ball).Places {
		if r := math.Hypot(math.Hypot(float64(at.X-60)/9, float64(at.Y-5)), float64(at.Z-2)); r < 4 {
			ball.Pix[p] = 1
		} else if r < 5 && at.X < 60 {
			ball.Pix[p] = 128.0 / 255
		}
	}
	masks := []image.Image{ball}
	for _, name := range []string{"106024.png", "21077.png", "69020.png"} {
		mask, err := vision.ReadImage(filepath.Join(testenv.Data(t, "grabcut/ground-truth"), name))
		ok(t, err)
		masks = append(masks, mask)
	}
	type scored struct {
		Shape, Levels []int
		X             lsa.Labels
	}
	var cases []scored
	var got [][4]float64
	for _, mask := range masks {
		inst, err := FromImage("mask", mask, vision.Curvature{})
		ok(t, err)
		ok(t, inst.SetTruth(mask))
		in, err := vision.IntensityOf(mask)
		ok(t, err)
		shape := lattice.Of(mask)
		c := scored{Shape: []int{shape.Depth, shape.Height, shape.Width}, X: make(lsa.Labels, shape.Len())}
		for p, v := range in.Pix {
			c.Levels = append(c.Levels, int(math.Round(255*v)))
			if shifted := in.Pix[(p+7+2*shape.Width)%len(in.Pix)]; (shifted > 0) != (random.IntN(1000) == 0) {
				c.X[p] = 1
			}
		}
		var scores [4]float64
		for i, score := range []func(lsa.Labels) (float64, error){inst.IoU, inst.Dice, inst.BoundaryF, inst.PixelError} {
			scores[i], err = score(c.X)
			ok(t, err)
		}
		cases, got = append(cases, c), append(got, scores)
	}
	input, err := json.Marshal(cases)
	ok(t, err)
	numpy := exec.CommandContext(t.Context(), python, "-c", numpyScores)
	numpy.Stdin = bytes.NewReader(input)
	output, err := numpy.Output()
	ok(t, err)
	var want [][4]float64
	ok(t, json.Unmarshal(output, &want))
	for i := range got {
		for k := range got[i] {
			if math.Abs(got[i][k]-want[i][k]) > 1e-12 || got[i][k] <= 0 || got[i][k] >= 1 {
				t.Errorf("mask %d: IoU, Dice, boundary F and pixel error are %v, but NumPy has %v", i, got[i], want[i])
			}
		}
	}
}

func TestScoresOfEmptyMasks(t *testing.T) {
	inst, err := FromImage("row", image.NewGray(image.Rect(0, 0, 3, 1)), vision.Curvature{})
	ok(t, err)
	inst.Truth, inst.Undecided = lsa.Labels{0, 0, 0}, []bool{true, false, false}
	for _, score := range []func(lsa.Labels) (float64, error){inst.IoU, inst.Dice, inst.BoundaryF} {
		same, _ := score(lsa.Labels{1, 0, 0})
		if other, err := score(lsa.Labels{0, 1, 0}); same != 1 || other != 0 || err != nil {
			t.Errorf("an empty mask scores %v, and another %v (%v)", same, other, err)
		}
	}
	inst.Undecided = []bool{true, true, true}
	_, err = inst.PixelError(inst.Truth)
	wantError(t, err, "every pixel undecided")
	flat := open(t, "synthetic/qubo")
	flat.Truth = make(lsa.Labels, flat.Energy.NumVariables())
	_, err = flat.BoundaryF(flat.Truth)
	wantError(t, err, "no grid or volume")
}
