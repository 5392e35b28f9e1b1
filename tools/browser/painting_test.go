package browser

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"math"
	"math/rand/v2"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

const photoWidth, photoHeight = 1200, 900

func inBall(x, y int) bool { return math.Hypot(float64(x-400), float64(y-450)) < 220 }

// photograph is a synthetic ball on noisy grass.
func photograph(t testing.TB, seed uint64) []byte {
	img, random := image.NewRGBA(image.Rect(0, 0, photoWidth, photoHeight)), rand.New(rand.NewPCG(seed, 0))
	for p := range photoWidth * photoHeight {
		x, y, noise := p%photoWidth, p/photoWidth, uint8(random.IntN(40))
		c := color.RGBA{60 + noise, 120 + noise, 50, 255}
		if inBall(x, y) {
			c = color.RGBA{200 + noise, 170 + noise, 60, 255}
		}
		img.SetRGBA(x, y, c)
	}
	var file bytes.Buffer
	must(t, jpeg.Encode(&file, img, nil))
	return file.Bytes()
}

// behindHTTPS is the lab as JupyterHub serves it.
func (l lab) behindHTTPS(t *testing.T) lab {
	inner, err := url.Parse(l.address)
	must(t, err)
	proxy := httptest.NewTLSServer(httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: inner.Host}))
	t.Cleanup(proxy.Close)
	l.address = proxy.URL + inner.Path
	return l
}

// The cells of notebook 08.
const settingsCell, examplesCell, paintCell = 1, 3, 5

// TestPainting is one user's sitting with two copies of notebook 08.
func TestPainting(t *testing.T) {
	l := startLab(t, "--ServerApp.base_url=/user/ada/", "--ServerApp.trust_xheaders=True").behindHTTPS(t)
	p := newPage(t)
	for _, name := range []string{"ball", "other"} {
		notebook := strings.Replace(string(read(t, checkout+"/notebooks/08-your-own-image.ipynb")), `= \"\"`, `= \"`+name+`.jpg\"`, 1)
		must(t, os.WriteFile(filepath.Join(l.folder, name+".ipynb"), []byte(notebook), 0o600))
	}
	l.open(p, "ball.ipynb")
	p.upload("ball.jpg", photograph(t, 1))
	p.upload("other.jpg", photograph(t, 2))

	p.beginPainting()
	p.await(output(paintCell) + ".includes('Paint a stroke on the object')")
	p.paint("object", [2]float64{0.25, 0.5}, [2]float64{0.4, 0.5})
	before := p.paint("background", [2]float64{0.8, 0.2}, [2]float64{0.8, 0.8})
	p.await(output(paintCell) + ".includes('of a preview of') && " + output(paintCell) + ".includes('graph-cut')")
	p.box(notebook + ".node.querySelector('.jp-RenderedImage img')")
	p.screenshot("painting")
	p.paint("background", [2]float64{0.3, 0.4}, [2]float64{0.3, 0.6})
	p.click(ours(".tools button"), 0.5, 0.5)
	p.awaitStrokes("after Undo", before)

	// Both keep their strokes in one file, and the pictures have one size.
	p.show("other.ipynb")
	p.beginPainting()
	p.awaitStrokes("on another picture", "0 object and 0 background")
	others := p.paint("object", [2]float64{0.3, 0.4}, [2]float64{0.35, 0.4})
	p.front("ball.ipynb")
	before = p.paint("background", [2]float64{0.05, 0.1}, [2]float64{0.6, 0.1})

	p.command("docmanager:save", "")
	p.do(chromedp.Reload())
	p.await(notebook + ".context.isReady && !document.querySelector('#jupyterlab-splash')")
	for _, c := range []struct{ name, strokes string }{{"ball", before}, {"other", others}} {
		p.show(c.name + ".ipynb")
		p.runCell(paintCell)
		p.awaitControls()
		p.awaitStrokes("after a reload", c.strokes)
	}
	p.front("ball.ipynb")
	p.click(ours(".buttons button + button"), 0.5, 0.5)
	p.await(output(paintCell) + ".includes('The mask is in')")
	p.screenshot("painted")
	checkBall(t, filepath.Join(l.folder, "lsalab-results/08/ball-mask.png"))
}

func (p page) upload(name string, data []byte) {
	p.Helper()
	evaluate[bool](p, fmt.Sprintf("jupyterapp.serviceManager.contents.save(%q, {type: 'file', format: 'base64', content: %q}).then(() => true)",
		name, base64.StdEncoding.EncodeToString(data)))
}

func (p page) beginPainting() {
	p.Helper()
	for _, cell := range []int{settingsCell, examplesCell, paintCell} {
		p.runCell(cell)
	}
	p.awaitControls()
}

// awaitControls scrolls to them, since JupyterLab runs the scripts of only the cells in view.
func (p page) awaitControls() {
	p.Helper()
	evaluate[bool](p, fmt.Sprintf("%s.content.scrollToItem(%d).then(() => true)", notebook, paintCell))
	p.await(ours("fieldset:enabled"))
}

// paint returns the counts of the pixels that the figure is then drawn with.
func (p page) paint(kind string, from, to [2]float64) string {
	p.Helper()
	counts := func() string {
		return regexp.MustCompile(`\d+ object and \d+ background`).FindString(evaluate[string](p, status))
	}
	before := counts()
	p.click(ours("[value="+kind+"]"), 0.5, 0.5)
	p.drag(ours(".brush canvas"), from, to)
	// A part of the stroke may be drawn first.
	p.await(status + ".startsWith('Drawn') && !" + status + ".includes(" + strconv.Quote(before) + ")")
	for last := ""; ; last = counts() {
		evaluate[bool](p, "new Promise(done => setTimeout(done, 700, true))")
		if p.await(status + ".startsWith('Drawn')"); counts() == last {
			return last
		}
	}
}

var status = fmt.Sprintf(`%s.model.cells.get(%d).outputs.toJSON().find(o => o.metadata?.lsalab).data['text/plain']`, notebook, paintCell)

func (p page) awaitStrokes(when, counts string) {
	p.Helper()
	p.Log(when, "there should be", counts)
	p.await(status + ".startsWith(" + strconv.Quote("Drawn with strokes: "+counts) + ")")
}

func checkBall(t *testing.T, path string) {
	mask, err := png.Decode(bytes.NewReader(read(t, path)))
	must(t, err)
	if size := mask.Bounds().Size(); size != image.Pt(photoWidth, photoHeight) {
		t.Fatalf("the mask has %v pixels", size)
	}
	wrong := 0
	for p := range photoWidth * photoHeight {
		x, y := p%photoWidth, p/photoWidth
		if level, _, _, _ := mask.At(x, y).RGBA(); level > 0 != inBall(x, y) {
			wrong++
		}
	}
	if wrong > 1400 { // the ball's circumference
		t.Errorf("%d pixels of the mask are wrong", wrong)
	}
}
