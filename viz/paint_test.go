package viz

import (
	"context"
	"encoding/json"
	"fmt"
	"image"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/viz/internal/web"
)

// painter is a sitting at the controls of one picture.
type painter struct {
	*session
	messages chan string
	ended    chan error
	sizes    []image.Point // of the pictures that were solved
	seeds    vision.Seeds  // of the last one
}

func paintOn(t *testing.T, file string, img image.Image) *painter {
	p := &painter{messages: make(chan string), ended: make(chan error, 1)}
	p.session = newSession(file, func(_ context.Context, c *Controls) (*Figure, error) {
		var solved image.Image
		solved, p.seeds = c.Paint("strokes", img)
		p.sizes = append(p.sizes, solved.Bounds().Size())
		return quadrants(), nil
	})
	p.listen = func(string) <-chan string { return p.messages }
	go func() { p.ended <- p.run(t.Context()) }()
	synctest.Wait()
	return p
}

// send adds a dot of the object at each point.
func (p *painter) send(page, action string, dots ...[2]int) {
	key := p.shown.controls[0].Key
	painting := p.shown.used.Paintings[key]
	for _, dot := range dots {
		painting.Strokes = append(slices.Clip(painting.Strokes), web.Stroke{Object: true, Size: 1, Points: [][2]int{dot}})
	}
	time.Sleep(time.Second)
	text, _ := json.Marshal(web.Message{Page: page, Sequence: time.Now().Unix(), Action: action, Values: web.Values{Paintings: map[string]web.Painting{key: painting}}})
	p.messages <- string(text)
	synctest.Wait()
}

func TestALargePictureIsPaintedSmallAndSolvedWhole(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		inNotebook(t)
		p := paintOn(t, "", image.NewGray(image.Rect(0, 0, 800, 400)))
		if p.send("first", "", [2]int{799, 200}); fmt.Sprint(p.seeds.Foreground) != "[(399,100)]" {
			t.Errorf("the preview has the seeds %v", p.seeds)
		}
		p.send("first", "done")
		if err := <-p.ended; err != nil || fmt.Sprint(p.sizes, p.seeds.Foreground) != "[(400,200) (400,200) (800,400)] [(799,200)]" {
			t.Errorf("it solved %v, last with %v: %v", p.sizes, p.seeds, err)
		}
	})
}

func TestStrokesAreNeverLostAndBelongToTheirPicture(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		inNotebook(t)
		file := filepath.Join(t.TempDir(), "new", "strokes.json")
		black, other := image.NewGray(image.Rect(0, 0, 9, 9)), image.NewGray(image.Rect(0, 0, 9, 9))
		other.Pix[40] = 1
		for i, c := range []struct {
			picture *image.Gray
			end     string // or silence
			before  int
		}{{black, "done", 0}, {black, "leave", 1}, {other, "done", 0}, {black, "", 2}, {other, "done", 1}, {black, "done", 3}} {
			p := paintOn(t, file, c.picture)
			if len(p.seeds.Foreground) != c.before {
				t.Errorf("sitting %d begins with %v", i, p.seeds)
			}
			p.send("first", "", [2]int{i, 0})
			p.send("from the notebook's file", "done", [2]int{8, 8})
			p.send("first", c.end)
			if err := <-p.ended; (err == nil) != (c.end == "done") {
				t.Errorf("sitting %d ends with %v", i, err)
			}
		}
	})
}

func TestASilentBrowserGetsTheStillResult(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		shown, began := inNotebook(t), time.Now()
		p := paintOn(t, "", image.NewGray(image.Rect(0, 0, 800, 400)))
		err := <-p.ended
		if status := lastText(*shown, p.statusID); err != nil || time.Since(began) > 5*time.Second || p.sizes[1].X != 800 || !strings.Contains(status, needsJupyterLab) {
			t.Errorf("after %v and the sizes %v it says %q: %v", time.Since(began), p.sizes, status, err)
		}
	})
}
