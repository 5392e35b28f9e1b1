package viz

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/lsalab/lsalab/internal/notebook"
	"github.com/lsalab/lsalab/viz/internal/web"
)

func lastText(shown []notebook.Output, id string) string {
	for _, out := range slices.Backward(shown) {
		if out.ID == id {
			return out.Text
		}
	}
	return ""
}

func TestAHeadlessRunDrawsOnceWithTheSavedValues(t *testing.T) {
	for file, want := range map[string]string{"": "1 a [] []", "testdata/controls-v1.json": "2.5 b [(5,7) (6,7)] [(7,7)]", "testdata/controls-v2.json": "2.5 b [(5,7) (6,7)] [(7,7)]"} {
		shown := inNotebook(t)
		var got []string
		err := Interact(t.Context(), file, func(_ context.Context, c *Controls) (*Figure, error) {
			seeds := c.Seeds("seeds", image.NewGray(image.Rect(5, 7, 9, 10)))
			got = append(got, fmt.Sprintf("%v %s %v %v", c.Slider("weight", 0, 4, 1), c.Choice("method", "a", "b"), seeds.Foreground, seeds.Background))
			return quadrants(), nil
		})
		if err != nil || !slices.Equal(got, []string{want}) || len(*shown) != 2 || (*shown)[1].PNG == nil {
			t.Errorf("from %q it drew %q and showed %d outputs, want %q: %v", file, got, len(*shown), want, err)
		}
	}
}

func TestSavedValuesThatDoNotFitAreNamed(t *testing.T) {
	shown := inNotebook(t)
	err := Interact(t.Context(), "testdata/controls-v1.json", func(_ context.Context, c *Controls) (*Figure, error) {
		c.IntSlider("weight", 0, 4, 1)
		c.Choice("method", "a")
		return quadrants(), nil
	})
	for _, want := range []string{"weight = 1", "weight cannot be 2.5", `method cannot be "b"`, `No control reads its ["seeds"]`} {
		if err != nil || !strings.Contains((*shown)[0].Text, want) {
			t.Errorf("%q lacks %q: %v", (*shown)[0].Text, want, err)
		}
	}
}

func TestBadControlsAreErrors(t *testing.T) {
	inNotebook(t)
	try := func(content string, read func(*Controls)) error {
		file := filepath.Join(t.TempDir(), "controls.json")
		if err := os.WriteFile(file, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		return Interact(t.Context(), file, func(_ context.Context, c *Controls) (*Figure, error) { read(c); return quadrants(), nil })
	}
	const empty, painted = `{"version":1}`, `{"version":1,"seeds":{"s":{"width":%d,"height":2,"strokes":[{"size":%d,"points":[[%d,0]]}]}}}`
	paint := func(c *Controls) { c.Seeds("s", image.NewGray(image.Rect(0, 0, 2, 2))) }
	for want, err := range map[string]error{
		"finite range":           try(empty, func(c *Controls) { c.Slider("a", 0, 1, nan) }),
		"log scale":              try(empty, func(c *Controls) { c.LogSlider("a", 0, 1, 1) }),
		"no options":             try(empty, func(c *Controls) { c.Choice("a") }),
		"two controls":           try(empty, func(c *Controls) { c.Choice("a", "x"); c.Slider("a", 0, 1, 1) }),
		"the image is empty":     try(empty, func(c *Controls) { c.Seeds("a", nil) }),
		"version 3":              try(`{"version":3,"more":1}`, paint),
		"controls.json is not a": try(`{"version":1`, paint),
		"the size 0":             try(fmt.Sprintf(painted, 2, 0, 0), paint),
		"outside the image":      try(fmt.Sprintf(painted, 2, 1, 2), paint),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestANewerValueCancelsTheSolve(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const endless, refused = 2, 3
		shown, file := inNotebook(t), filepath.Join(t.TempDir(), "controls.json")
		var calls []int
		s := newSession(file, func(ctx context.Context, c *Controls) (*Figure, error) {
			n := c.IntSlider("n", 0, 9, 1)
			if calls = append(calls, n); n == endless {
				<-ctx.Done()
			} else if n == refused {
				return nil, errors.New("refused")
			}
			return quadrants().Titled(fmt.Sprint("n is ", n)), nil
		})
		messages, ended := make(chan string), make(chan error)
		s.listen = func(string) <-chan string { return messages }
		go func() { ended <- s.run(t.Context()) }()
		for _, c := range []struct {
			sequence       int64
			n              float64
			action         string
			status, figure string
		}{
			{1, endless, "", "Solving… Drawn with n = 1.", "n is 1"},
			{3, refused, "", "Drawn with n = 3.", "No figure: refused"},
			{2, 7, "", "Drawn with n = 3.", "No figure: refused"}, // It comes late.
			{4, 4, "save", "Drawn with n = 4. Saved to", "n is 4"},
			{5, 5, "done", "Drawn with n = 5.", "n is 5"},
		} {
			text, _ := json.Marshal(web.Message{Page: "first", Sequence: c.sequence, Action: c.action, Values: web.Values{Numbers: map[string]float64{"n": c.n}}})
			messages <- string(text)
			synctest.Wait()
			if status, figure := lastText(*shown, s.statusID), lastText(*shown, s.figureID); !strings.HasPrefix(status, c.status) || !strings.HasPrefix(figure, c.figure) {
				t.Errorf("after %+v the page has %q and %q", c, status, figure)
			}
		}
		saved, _, err := loadControls(file)
		if err = errors.Join(err, <-ended); err != nil || saved.Numbers["n"] != 4 || !slices.Equal(calls, []int{1, 2, 3, 4, 5}) {
			t.Errorf("it drew %v and saved %v: %v", calls, saved, err)
		}
	})
}
