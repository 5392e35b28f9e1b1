package segment_test

import (
	"fmt"
	"image"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/image/draw"

	"github.com/lsalab/lsalab/datasets/segment"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/testkit/testenv"
)

func numberAfter(t *testing.T, refusal error, word string) (number float64) {
	t.Helper()
	_, rest, _ := strings.Cut(fmt.Sprint(refusal), word)
	if _, err := fmt.Sscan(rest, &number); err != nil {
		t.Fatalf("got %v, want a number after %q", refusal, word)
	}
	return number
}

func TestWhatWillNotFitIsRefusedUnread(t *testing.T) {
	phone := &image.RGBA{Rect: image.Rect(0, 0, 4032, 3024)} // Reading a pixel would panic.
	p := segment.Problem{Seeds: vision.Seeds{Foreground: vision.Stroke(9, 9, 900, 900)}, MemoryLimit: 1e9}
	_, err := p.Solve(t.Context(), phone)
	scale := numberAfter(t, err, "--scale")
	if !strings.Contains(err.Error(), "the limit is 1 GB") || scale < 0.5 {
		t.Fatalf("got %v", err)
	}
	if err := p.CheckMemory(&image.RGBA{Rect: image.Rect(0, 0, int(4032*scale), int(3024*scale))}); err != nil {
		t.Errorf("at the scale that it gave: %v", err)
	}

	p.MemoryLimit = 0
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(3e9))
	if err := p.CheckMemory(phone); err != nil {
		t.Error(err)
	}
	scan := &vision.Stack{Width: 256, Height: 256, Depth: 256}
	if _, err := (segment.Problem{}).Build(scan); err == nil || !strings.Contains(err.Error(), "GOMEMLIMIT is 3 GB") {
		t.Errorf("got %v", err)
	}
	debug.SetMemoryLimit(8e9)
	if err := (segment.Problem{}).CheckMemory(scan); err != nil {
		t.Error(err)
	}
}

// peakGrowth returns the most that the live heap grew by while work ran.
func peakGrowth(work func()) float64 {
	defer debug.SetGCPercent(debug.SetGCPercent(5))
	runtime.GC()
	live := func() float64 {
		sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(sample)
		return float64(sample[0].Value.Uint64())
	}
	before, peak, done := live(), 0.0, make(chan struct{})
	var watcher sync.WaitGroup
	watcher.Go(func() {
		for {
			select {
			case <-done:
				return
			case <-time.After(time.Millisecond):
				peak = max(peak, live())
			}
		}
	})
	work()
	close(done)
	watcher.Wait()
	return peak - before
}

func TestTheEstimateIsNearThePeak(t *testing.T) {
	disc, _ := noisyDisc(800, 0.3)
	ball, _ := noisyBall(72, 72, 0.3)
	seeds := vision.Seeds{Foreground: vision.Stroke(400, 200, 400, 600)}
	for i, c := range []struct {
		segment.Problem
		img image.Image
	}{
		{segment.Problem{Seeds: seeds}, disc},
		{segment.Problem{}, ball},
		{segment.Problem{Priors: segment.Priors{segment.Curvature{}}}, disc},
		{segment.Problem{Seeds: seeds, Priors: segment.Priors{segment.Repulsion{}}}, disc},
	} {
		c.Data, c.Refits = segment.Means{}, new(0)
		peak := peakGrowth(func() { must(c.Solve(t.Context(), c.img)) })
		c.MemoryLimit = 1
		need := 1e6 * numberAfter(t, c.CheckMemory(c.img), "about") // in MB
		if t.Logf("problem %d: the estimate is %.0f MB, and the peak %.0f MB", i, need/1e6, peak/1e6); need < peak || need > 2*peak+40e6 {
			t.Error("they are too far apart")
		}
	}
}

// largeCoffee is the cup enlarged, with slight noise, and strokes on it and on the table.
func largeCoffee(b *testing.B, width, height int) (segment.Problem, image.Image) {
	coffee := must(vision.ReadImage(testenv.Data(b, "photos/coffee.png")))
	large, random := image.NewRGBA(image.Rect(0, 0, width, height)), rand.New(rand.NewPCG(1, 1))
	draw.CatmullRom.Scale(large, large.Rect, coffee, coffee.Bounds(), draw.Src, nil)
	for i, v := range large.Pix {
		if i%4 < 3 {
			large.Pix[i] = uint8(min(max(float64(v)+2*random.NormFloat64(), 0), 255))
		}
	}
	strokes := func(lines ...[4]int) (points []image.Point) {
		for _, l := range lines {
			for k := range width / 750 { // side by side, so that they widen with the picture
				points = append(points, vision.Stroke(l[0]*width/600+5*k, l[1]*height/400+5*k, l[2]*width/600+5*k, l[3]*height/400+5*k)...)
			}
		}
		return points
	}
	seeds := vision.Seeds{
		Foreground: strokes([4]int{220, 60, 360, 60}, [4]int{230, 140, 350, 140}, [4]int{130, 230, 200, 340}, [4]int{330, 340, 440, 240}),
		Background: strokes([4]int{20, 20, 20, 380}, [4]int{520, 30, 580, 380}, [4]int{40, 15, 160, 15}, [4]int{420, 15, 560, 15}),
	}
	return segment.Problem{Seeds: seeds}, large
}

func BenchmarkLarge(b *testing.B) {
	solve := func(b *testing.B, p segment.Problem, img image.Image) {
		for b.Loop() {
			b.ReportMetric(peakGrowth(func() { must(p.Solve(b.Context(), img)) })/1e6, "peak-MB")
		}
	}
	for _, size := range []image.Point{{1632, 1224}, {4032, 3024}} {
		b.Run(fmt.Sprintf("coffee-%dx%d", size.X, size.Y), func(b *testing.B) {
			p, img := largeCoffee(b, size.X, size.Y)
			solve(b, p, img)
		})
	}
	b.Run("retina-curvature", func(b *testing.B) {
		solve(b, segment.Problem{Priors: segment.Priors{segment.Curvature{}}}, must(vision.ReadImage(testenv.Data(b, "photos/retina.jpg"))))
	})
	b.Run("ball-256", func(b *testing.B) {
		ball, _ := noisyBall(256, 256, 0.3)
		solve(b, segment.Problem{}, ball)
	})
}
