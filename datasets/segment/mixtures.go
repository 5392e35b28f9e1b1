package segment

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/lsalab/lsalab/lsa"
)

// Mixtures makes a pixel pay −log(0.999·g + 0.001), where g is the density of its colour
// in its label's mixture of Gaussians. Each has a full covariance, plus 0.01² on its
// diagonal. The fit uses no random numbers.
type Mixtures struct {
	// Components is the most Gaussians that a label has, from 1 to 32. Zero means 5.
	Components int

	_ struct{}
}

const (
	leastVariance = 1e-4
	mostExamples  = 20000 // of a label, in one fit
	reassignments = 5

	defaultComponents = 5
)

func (Mixtures) isFitted() bool { return true }

func (m Mixtures) fit(_ context.Context, pic *picture, examples lsa.Labels) (fitted, error) {
	components := cmp.Or(m.Components, defaultComponents)
	if components < 1 || components > 32 {
		return nil, fmt.Errorf("Mixtures.Components is %d, outside 1..32", components)
	}
	return fitColors(pic, examples, components, mostExamples).costs, nil
}

// colorModel has a mixture for each label.
type colorModel [2]mixture

func fitColors(pic *picture, examples lsa.Labels, components, most int) (model colorModel) {
	var labels sync.WaitGroup
	for label := range model {
		labels.Go(func() {
			model[label] = fitMixture(examplesOf(pic, examples, int32(label), most), pic.channels, components)
		})
	}
	labels.Wait()
	return model
}

// costs remembers those of the latest colours, since a photograph repeats them.
func (m colorModel) costs(pic *picture) func(p int) (background, object float64) {
	type known struct {
		color
		background, object float64
	}
	const mix = 0x9e3779b97f4a7c15
	size := min(bits.Len(uint(pic.Len()/16)), 15)
	table := slices.Repeat([]known{{color: color{math.NaN()}}}, 1<<size)
	return func(p int) (float64, float64) {
		c := pic.colorOf(p)
		hash := (bits.RotateLeft64((bits.RotateLeft64(math.Float64bits(c[0])*mix, 32)+math.Float64bits(c[1]))*mix, 32) + math.Float64bits(c[2])) * mix
		k := &table[hash>>(64-size)]
		if k.color != c {
			*k = known{c, m[0].cost(c), m[1].cost(c)}
		}
		return k.background, k.object
	}
}

type mixture []gaussian

func (m mixture) cost(c color) float64 {
	var density float64
	for i := range m {
		// Beside the uniform share, so small a density changes no digit that matters.
		if logDensity := m[i].logDensity(c); logDensity > -40 {
			density += math.Exp(logDensity)
		}
	}
	return surprise(density)
}

// color has zeros in the channels that a grey picture lacks.
type color [3]float64

func (pic *picture) colorOf(p int) color {
	if pic.channels == 1 {
		return color{pic.colors[p]}
	}
	return color(pic.colors[3*p:])
}

func meanOf(colors []color, channels int) (mean color) {
	for _, c := range colors {
		for i := range channels {
			mean[i] += c[i] / float64(len(colors))
		}
	}
	return mean
}

// scatter returns the lower triangle of Σ (c − mean)(c − mean)ᵀ.
func scatter(colors []color, mean color) (sum [3]color) {
	for _, c := range colors {
		for i := range c {
			for j := range i + 1 {
				sum[i][j] += (c[i] - mean[i]) * (c[j] - mean[j])
			}
		}
	}
	return sum
}

// gaussian is a component, whose covariance is factor·factorᵀ.
type gaussian struct {
	mean    color
	factor  [3]color
	logPeak float64 // of its share times its density
}

func fitGaussian(colors []color, channels int, share float64) gaussian {
	g := gaussian{mean: meanOf(colors, channels), factor: [3]color{{1}, {0, 1}, {0, 0, 1}}, logPeak: math.Log(share)}
	sum := scatter(colors, g.mean)
	for i := range channels { // Cholesky's factorisation
		for j := range i + 1 {
			rest := sum[i][j] / float64(len(colors))
			for k := range j {
				rest -= g.factor[i][k] * g.factor[j][k]
			}
			if i == j {
				g.factor[i][i] = math.Sqrt(rest + leastVariance)
			} else {
				g.factor[i][j] = rest / g.factor[j][j]
			}
		}
		g.logPeak -= math.Log(math.Sqrt(2*math.Pi) * g.factor[i][i])
	}
	return g
}

func (g *gaussian) logDensity(c color) float64 {
	u := (c[0] - g.mean[0]) / g.factor[0][0]
	v := (c[1] - g.mean[1] - g.factor[1][0]*u) / g.factor[1][1]
	w := (c[2] - g.mean[2] - g.factor[2][0]*u - g.factor[2][1]*v) / g.factor[2][2]
	return g.logPeak - (u*u+v*v+w*w)/2
}

// fitMixture splits the colours into clusters, and then gives each colour in turn to
// the Gaussian that explains it best.
func fitMixture(colors []color, channels, components int) mixture {
	clusters := split(colors, channels, components)
	for round := 0; ; round++ {
		var mixture []gaussian
		for _, cluster := range clusters {
			if len(cluster) > 0 {
				mixture = append(mixture, fitGaussian(cluster, channels, float64(len(cluster))/float64(len(colors))))
			}
		}
		if round == reassignments {
			return mixture
		}
		clusters = make([][]color, len(mixture))
		for _, c := range colors {
			best, highest := 0, math.Inf(-1)
			for i := range mixture {
				if logDensity := mixture[i].logDensity(c); logDensity > highest {
					best, highest = i, logDensity
				}
			}
			clusters[best] = append(clusters[best], c)
		}
	}
}

// split cuts the most scattered cluster at its mean, along its most scattered channel,
// until there are that many.
func split(colors []color, channels, count int) [][]color {
	clusters := [][]color{colors}
	for len(clusters) < count {
		var widest, channel int
		var most, cut float64
		for i, cluster := range clusters {
			mean := meanOf(cluster, channels)
			for c, row := range scatter(cluster, mean) {
				if row[c] > most {
					widest, channel, most, cut = i, c, row[c], mean[c]
				}
			}
		}
		if most < leastVariance {
			break
		}
		whole := clusters[widest]
		clusters[widest] = slices.DeleteFunc(slices.Clone(whole), func(c color) bool { return c[channel] > cut })
		clusters = append(clusters, slices.DeleteFunc(slices.Clone(whole), func(c color) bool { return c[channel] <= cut }))
	}
	return clusters
}
