package viz

import (
	"math"
	"testing"

	"github.com/lsalab/lsalab/viz/internal/style"
)

func TestMeansAndTwoSampleDeviations(t *testing.T) {
	f := Means(frameOf(
		"instance,method,sigma,seed,energy",
		"c,lsa-tr,0.2,0,10", "d,lsa-tr,0.2,0,14", "a,lsa-tr,0.1,0,1", "b,lsa-tr,0.1,0,3",
		"c,lbp,0.2,0,NaN", "d,lbp,0.2,0,20", "a,lbp,0.1,0,5", "b,lbp,0.1,0,5",
	), "sigma", "energy")
	tr, lbp := f.panels[0].Series[0], f.panels[0].Series[1]
	wantValues(t, "σ", tr.X, 0.1, 0.2)
	wantValues(t, "means", tr.Y, 2, 12)
	wantValues(t, "low", tr.Low, 2-2*math.Sqrt2, 12-4*math.Sqrt2)
	wantValues(t, "high", tr.High, 2+2*math.Sqrt2, 12+4*math.Sqrt2)
	wantValues(t, "means with a failed run", lbp.Y, 5, nan)
	wantNote(t, f, "LBP has no energy in 1 of 4 runs")
	wantText(t, f, "σ", "LSA-TR", "LBP", "Mean ± 2 sd of 2 runs.")
}

func TestMeansPoolInstancesButNeverSettings(t *testing.T) {
	frame := frameOf(
		"instance,method,start,distance,sigma,seed,energy",
		"a,lsa-tr,ones,hamming,0.1,0,1", "b,lsa-tr,ones,hamming,0.2,0,3", "a,lsa-tr,zeros,hamming,0.1,0,5", "b,lsa-tr,zeros,hamming,0.2,0,7",
		"a,lsa-tr,ones,euclidean,0.1,0,10", "b,lsa-tr,ones,euclidean,0.2,0,30",
	)
	f := Means(frame, "start", "energy")
	wantValues(t, "Hamming", f.panels[0].Series[0].Y, 2, 6)
	wantValues(t, "Euclidean", f.panels[0].Series[1].Y, 20)
	wantText(t, f, "LSA-TR (hamming)", "LSA-TR (euclidean)", "ones", "zeros")
	if n := len(Means(frame, "method", "energy").panels[0].Series); n != 3 {
		t.Errorf("by method there are %d series, want one for each of 3 settings", n)
	}
}

func TestMeansOfAPlainFrame(t *testing.T) {
	f := Means(frameOf("weight,corners", "100,4", "1,40", "10,12"), "weight", "corners")
	wantValues(t, "corners", f.panels[0].Series[0].Y, 40, 12, 4)
	x := f.Plot().X
	wantValues(t, "the middle of the log axis", []float64{x.Norm(10)}, 0.5)
	if len(f.legend)+len(f.notes) > 0 {
		t.Errorf("single values have the legend %v and the notes %q", f.legend, f.notes)
	}
}

func TestHeatMap(t *testing.T) {
	f := HeatMap(frameOf(
		"instance,method,alpha,tau2,seed,energy",
		"a,lsa-tr,10,0.5,0,-25951", "a,lsa-tr,10,0.5,1,-25952", "a,lsa-tr,2,0.5,0,-25940", "a,lsa-tr,2,0.25,0,-25953.88",
		"a,lsa-tr,10,0.25,0,NaN", "a,lsa-tr,10,0.25,1,-25999", "a,lsa-aux,NaN,NaN,0,-25943",
	), "alpha", "tau2", "energy")
	if len(f.panels) != 1 {
		t.Fatalf("there are %d panels, want 1", len(f.panels))
	}
	wantValues(t, "α = 2", f.panels[0].Tiles.Means[0], -25953.88, -25940)
	wantValues(t, "α = 10", f.panels[0].Tiles.Means[1], nan, -25951.5)
	if bar := f.panels[0].Bar; bar.At(-25953.88) != style.Sequential[len(style.Sequential)-1] || bar.At(-25940) != style.Sequential[0] {
		t.Error("the colours do not run from light at the lowest to dark at the highest")
	}
	wantText(t, f, "−25953.9", "−25951.5", "−25940.0", "–", "α")
	wantNote(t, f, "LSA-TR has no energy in 1 of 6 runs")
	wantNote(t, f, "LSA-AUX has no α in 1 of 1 runs")
}

func TestProfiles(t *testing.T) {
	frame := frameOf(
		"instance,method,seed,energy,seconds,error",
		"a,x,0,-10,1,", "a,x,1,-6,3,", "b,x,0,5,4,", "c,x,0,0,8,", "d,x,0,7,1,",
		"a,y,0,-9,1,", "b,y,0,5,16,", "c,y,0,NaN,0.001,panic",
	)
	f := Profile(frame, "energy")
	x, y := f.panels[0].Series[0], f.panels[0].Series[1]
	wantValues(t, "gaps of x", x.X, 0, 1)
	wantValues(t, "shares of x", x.Y, 0.75, 1)
	wantValues(t, "gaps and shares of y", append(y.X, y.Y...), 0, 0.5)
	wantNote(t, f, "y failed or did not run on 2 of 4 instances")

	times := Profile(frame, "seconds").panels[0].Series
	wantValues(t, "ratios and shares of x", append(times[0].X, times[0].Y...), 1, 2, 0.75, 1)
	wantValues(t, "ratios and shares of y", append(times[1].X, times[1].Y...), 1, 4, 0.25, 0.5)
}
