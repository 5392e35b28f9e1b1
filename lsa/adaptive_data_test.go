package lsa_test

import (
	"math"
	"slices"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/instances"
	"github.com/lsalab/lsalab/lsa"
)

// gapShare is the part of LSA-TR's gap that is left, or NaN if it has none.
func gapShare(k instances.Known, energy, trustRegion float64) float64 {
	if trustRegion-k.Best < 1e-6*math.Abs(k.Best) {
		return math.NaN()
	}
	return (energy - k.Best) / (trustRegion - k.Best)
}

func TestAdaptiveClosesMostOfTheGap(t *testing.T) {
	var shares []float64
	// LSA-TR is slow on the photographs, so these are its energies at the first release. The retina is left to the benchmark.
	recorded := map[string]float64{"camera": 4912.23, "coffee": 6149.60, "camera-repulsion": -1134730.6}
	for _, k := range slices.Concat(instances.Smaller, instances.Photographs[:3]) {
		e := k.Open(t)
		res := solve(t, e, lsa.Adaptive{}, nil)
		region, isPhotograph := recorded[k.Name]
		if !isPhotograph {
			region = solve(t, e, lsa.TrustRegion{}, nil).Energy
		}
		checkNoFlipGains(t, e, res)
		if rival := min(region, solve(t, e, lsa.Auxiliary{}, nil).Energy); res.Energy > rival+1e-9*math.Abs(rival) {
			t.Errorf("%s: %v, but the paper's methods reach %v", k.Name, res, rival)
		}
		share := gapShare(k, res.Energy, region)
		if isPhotograph && !(share <= 0.5) {
			t.Errorf("%s: %v leaves %.2f of the gap", k.Name, res, share)
		}
		if !math.IsNaN(share) {
			shares = append(shares, share)
		}
	}
	if slices.Sort(shares); shares[len(shares)/2] > 0.25 {
		t.Errorf("it leaves these shares of LSA-TR's gap: %.2f", shares)
	}
}
