package segment_test

import (
	"errors"
	"image"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lsalab/lsalab/datasets/segment"
	"github.com/lsalab/lsalab/datasets/vision"
)

func TestWhatWillNotFitIsRefusedUnread(t *testing.T) {
	phone := &image.RGBA{Rect: image.Rect(0, 0, 4032, 3024)} // Reading a pixel would panic.
	p := segment.Problem{Seeds: vision.Seeds{Foreground: vision.Stroke(9, 9, 900, 900)}, MemoryLimit: 1e9}
	_, err := p.Solve(t.Context(), phone)
	refusal, ok := errors.AsType[*segment.MemoryError](err)
	if !ok || !strings.Contains(err.Error(), "the limit is 1 GB") || refusal.Scale < 0.5 {
		t.Fatalf("got %v", err)
	}
	if err := p.CheckMemory(&image.RGBA{Rect: image.Rect(0, 0, int(4032*refusal.Scale), int(3024*refusal.Scale))}); err != nil {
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
		refusal, _ := errors.AsType[*segment.MemoryError](c.CheckMemory(c.img))
		need := float64(refusal.Need)
		if t.Logf("problem %d: the estimate is %.0f MB, and the peak %.0f MB", i, need/1e6, peak/1e6); need < peak || need > 2*peak+40e6 {
			t.Error("they are too far apart")
		}
	}
}
