// Package local minimises a submodular model of an energy around a labelling x, under
// any split. It works on flips: with d_p = 1 where p flips,
//
//	E(x ⊕ d) − E(x) = Σ_p cost_p d_p + Σ J_pq d_p d_q,    J_pq = w_pq (1 − 2x_p)(1 − 2x_q).
//
// A pair with J < 0 is satisfied by x. The model keeps some pairs and drops the others.
// Dropping one with J < 0 leaves an upper bound; one with J > 0 needs its ends to pay J between them.
package local

// Problem is the model on some of the variables, which it numbers by their place in
// Variables. One value serves step after step, and reuses its memory.
type Problem struct {
	// Err is asked now and then. Once a method has returned its error, the problem is of no use.
	Err func() error

	Variables []int32
	// Cost is that of flipping a variable alone.
	Cost []float64
	// Turned is 1 where the cut's label 1 means staying and not flipping. A pair can
	// be kept if it is satisfied and its ends are turned alike, or neither.
	Turned []int8
	// Rank, set by [Problem.Grow], is the order in which the variables joined.
	Rank []uint32

	first  []int32
	links  []link
	help   []float64 // Σ J over a variable's kept pairs with J < 0
	ranked bool      // whether the later end of each dropped pair pays for it

	place []int32 // by the energy's variable: 1 + its number here, or 0
	growthScratch
	solveScratch
}

type link struct {
	to   int32
	kept bool
	j    float64
}

// Landscape is an energy as seen from x.
type Landscape interface {
	// Row returns the pairs of p.
	Row(p int32) (neighbors []int32, weights []float64)
	// Gain returns how much flipping p alone lowers the energy.
	Gain(p int32) float64
}

// Load takes the given variables, in order, with the true costs and nothing turned.
// All others are held at x.
func (pr *Problem) Load(around Landscape, x, variables []int32) error {
	if pr.place == nil {
		pr.place = make([]int32, len(x))
	}
	for _, p := range pr.Variables {
		pr.place[p] = 0
	}
	n, room := len(variables), 1
	pr.Variables, pr.Cost, pr.Turned = append(pr.Variables[:0], variables...), sized(pr.Cost, n), sized(pr.Turned, n)
	for i, p := range variables {
		if err := pr.poll(i); err != nil {
			return err
		}
		neighbors, _ := around.Row(p)
		pr.place[p], pr.Cost[i], pr.Turned[i] = int32(i+1), -around.Gain(p), 0
		room += len(neighbors)
	}
	links, place, count := sized(pr.links, room), pr.place, int32(0)
	pr.first = sized(pr.first, n+1)
	for i, p := range variables {
		if err := pr.poll(i); err != nil {
			return err
		}
		neighbors, weights := around.Row(p)
		weights, label := weights[:len(neighbors)], x[p]
		for k, q := range neighbors {
			links[count] = link{to: place[q] - 1, j: weights[k] * float64(1-2*(label^x[q]))}
			count += min(place[q], 1) // A branch here would be a coin toss.
		}
		pr.first[i+1] = count
	}
	pr.links, pr.ranked = links, false
	return nil
}

// poll asks Err at every so many turns of a loop.
func (pr *Problem) poll(turn int) error {
	if turn%(1<<13) > 0 {
		return nil
	}
	return pr.Err()
}

// Place returns the number of one of the energy's variables, or −1 if it is held.
func (pr *Problem) Place(p int32) int32 { return pr.place[p] - 1 }

func (pr *Problem) row(i int32) []link { return pr.links[pr.first[i]:pr.first[i+1]] }

// CanKeep reports whether the cut can take a pair of i and k.
func (pr *Problem) CanKeep(i, k int32, j float64) bool {
	return j < 0 == (pr.Turned[i] == pr.Turned[k])
}

// Split keeps the pairs that the cut can take, and that keep allows unless it is nil.
// It gives each pair with J > 0 that is dropped to pay, which returns what the ends pay.
func (pr *Problem) Split(keep func(i, k int32) bool, pay func(i, k int32, j float64) (toI, toK float64)) error {
	pr.help = sized(pr.help, len(pr.Variables))
	for i := range int32(len(pr.Variables)) {
		if err := pr.poll(int(i)); err != nil {
			return err
		}
		row, help := pr.row(i), 0.0
		for at := range row {
			l := &row[at]
			switch l.kept = pr.CanKeep(i, l.to, l.j) && (keep == nil || keep(i, l.to)); {
			case l.kept && l.j < 0:
				help += l.j
			case !l.kept && l.j > 0 && i < l.to && pay != nil:
				toI, toK := pay(i, l.to, l.j)
				pr.Cost[i] += toI
				pr.Cost[l.to] += toK
			}
		}
		pr.help[i] = help
	}
	return nil
}

// SplitByRank keeps the pairs that the cut can take, and bounds each of the others at the
// cost of its end of higher Rank. [Problem.Solve] then moves that cost to an end that
// turns out not to move anyway, so it can follow only once.
func (pr *Problem) SplitByRank() error {
	pr.help, pr.ranked = sized(pr.help, len(pr.Variables)), true
	turned, ranks := pr.Turned, pr.Rank
	for i := range int32(len(pr.Variables)) {
		if err := pr.poll(int(i)); err != nil {
			return err
		}
		row, rank, own := pr.row(i), ranks[i], turned[i]
		var help, excess float64
		for at := range row {
			l := &row[at]
			satisfied, alike := bit(l.j < 0), 1^uint8(own^turned[l.to])
			l.kept = satisfied == alike
			help += l.j * float64(satisfied&alike)
			excess += l.j * float64(alike&^satisfied&bit(rank > ranks[l.to]))
		}
		pr.help[i] = help
		pr.Cost[i] += excess
	}
	return nil
}

// Gain returns how much the model falls when the given variables flip.
func (pr *Problem) Gain(flips []int32) (gain float64) {
	pr.chosen = sized(pr.chosen, len(pr.Variables))
	clear(pr.chosen)
	for _, i := range flips {
		gain -= pr.Cost[i]
		for _, l := range pr.row(i) {
			if l.kept && pr.chosen[l.to] {
				gain -= l.j
			}
		}
		pr.chosen[i] = true
	}
	return gain
}

func bit(b bool) uint8 {
	if b {
		return 1
	}
	return 0
}

// sized returns a slice of length n, whose contents are left over from earlier use.
func sized[T int8 | int32 | uint8 | uint32 | float32 | float64 | bool | link | pair](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n, n+n/8)
	}
	return s[:n]
}
