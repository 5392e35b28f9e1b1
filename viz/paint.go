package viz

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"image"
	"image/draw"
	"math"
	"reflect"
	"strings"

	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/nilcheck"
	"github.com/lsalab/lsalab/viz/internal/web"
)

// The pixels of a picture that are solved while the user paints, and that the browser gets.
const (
	previewPixels = 80_000
	browserPixels = 600_000
)

// Seeds shows an image on which to paint object and background, and returns the pixels
// painted, at first none. Strokes belong to their image: another one under the same name
// has strokes of its own. For a photograph, [Controls.Paint] answers sooner.
func (c *Controls) Seeds(name string, img image.Image) vision.Seeds {
	_, seeds := c.paint(name, img, false)
	return seeds
}

// Paint is [Controls.Seeds] for a picture of any size, and also returns the picture to solve.
// While the user paints, that is a copy of about 80,000 pixels, and the seeds are the
// copy's. In the last call, on Done or without a browser, it is the picture itself.
func (c *Controls) Paint(name string, img image.Image) (image.Image, vision.Seeds) {
	return c.paint(name, img, !c.final)
}

func (c *Controls) paint(name string, img image.Image, preview bool) (image.Image, vision.Seeds) {
	if nilcheck.IsNil(img) || img.Bounds().Empty() {
		c.fail(name, errors.New("the image is empty"))
		return img, vision.Seeds{}
	}
	pic, err := c.easel.hold(name, img)
	if err != nil {
		c.fail(name, err)
		return img, vision.Seeds{}
	}
	key := name + "#" + pic.hash
	painting := c.paintingOf(name, key, img.Bounds().Size())
	c.used.Paintings[key] = painting
	remark := ""
	if small := pic.preview.Bounds().Size(); preview && small != img.Bounds().Size() {
		img, painting, c.previewed = pic.preview, painting.Scaled(small), true
		remark = fmt.Sprintf(" of a preview of %d×%d", painting.Width, painting.Height)
	}
	object, background, err := painting.Seeds()
	if err != nil {
		c.fail(name, err)
	}
	for _, points := range [][]image.Point{object, background} {
		for i := range points {
			points[i] = points[i].Add(img.Bounds().Min)
		}
	}
	c.add(web.Control{Name: name, Kind: "seeds", Key: key, Image: pic.url}, fmt.Sprintf("%s: %d object and %d background pixels%s", name, len(object), len(background), remark))
	return img, vision.Seeds{Foreground: object, Background: background}
}

// paintingOf returns the strokes of the picture with that key.
func (c *Controls) paintingOf(name, key string, size image.Point) web.Painting {
	painting := web.Painting{Width: size.X, Height: size.Y, Strokes: []web.Stroke{}}
	given, found := c.given.Paintings[key]
	switch old := c.given.Paintings[name]; {
	case found && image.Pt(given.Width, given.Height) != size:
		c.fail(name, fmt.Errorf("its strokes were painted on %d×%d pixels, but the image has %d×%d", given.Width, given.Height, size.X, size.Y))
	case found:
		painting.Strokes = append(painting.Strokes, given.Strokes...)
	case len(old.Strokes) > 0 && image.Pt(old.Width, old.Height) == size:
		painting.Strokes, c.adopted = append(painting.Strokes, old.Strokes...), append(c.adopted, name)
		c.remarks = append(c.remarks, fmt.Sprintf("The file is too old to say which picture the strokes of %s are for.", name))
	default:
		for other, strokes := range c.given.Paintings {
			if len(strokes.Strokes) > 0 && (other == name || strings.HasPrefix(other, name+"#")) {
				c.remarks = append(c.remarks, fmt.Sprintf("The saved strokes of %s are another picture's, and are kept for it.", name))
				break
			}
		}
	}
	return painting
}

// easel holds the pictures of the controls from call to call, since a large one takes long to prepare.
type easel map[string]heldPicture

type heldPicture struct {
	source, preview image.Image
	hash, url       string
}

func (e easel) hold(name string, img image.Image) (heldPicture, error) {
	if held := e[name]; reflect.ValueOf(img).Kind() == reflect.Pointer && held.source == img {
		return held, nil
	}
	held := heldPicture{source: img, hash: hashOf(visible(img))}
	shown, err := shrunk(img, browserPixels)
	if err != nil {
		return held, err
	}
	if held.preview, err = shrunk(shown, previewPixels); err != nil {
		return held, err
	}
	if held.url, err = imageURL(visible(shown)); err == nil {
		e[name] = held
	}
	return held, err
}

// shrunk returns a picture of about that many pixels, or a smaller one as it is. A volume
// stays whole, since its strokes could not follow its slices.
func shrunk(img image.Image, pixels int) (image.Image, error) {
	size := img.Bounds().Size()
	if _, isVolume := img.(*vision.Stack); isVolume || size.X*size.Y <= pixels {
		return img, nil
	}
	return vision.Scale(img, math.Sqrt(float64(pixels)/float64(size.X*size.Y)))
}

// hashOf goes by the pixels, so a file may be moved or renamed.
func hashOf(img image.Image) string {
	hash, bounds := sha256.New(), img.Bounds()
	fmt.Fprint(hash, bounds.Size())
	row := image.NewRGBA(image.Rect(0, 0, bounds.Dx(), 1))
	for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
		draw.Draw(row, row.Rect, img, image.Pt(bounds.Min.X, y), draw.Src)
		hash.Write(row.Pix)
	}
	return fmt.Sprintf("%.8x", hash.Sum(nil))
}
