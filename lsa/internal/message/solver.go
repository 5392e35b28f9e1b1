// Package message is sequential min-sum message passing, for binary and
// multi-label energies alike.
//
// One schedule serves every method. A pass visits the variables in order; each
// adds up its unary costs and its incoming messages into a belief, and sends a
// share of that on to the neighbours that come later in the pass. A share of 1 is
// loopy belief propagation. A share of 1/max(earlier, later neighbours) is TRW-S
// (Kolmogorov, PAMI 2006), which gives a lower bound. With triplets it is SRMP
// (Kolmogorov, PAMI 2015).
package message

import (
	"math"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/internal/magnitude"
	"github.com/lsalab/lsalab/lsa/multilabel"
)

// Options choose the method. The zero value is TRW-S.
type Options struct {
	Loopy    bool    // send whole beliefs, and give up the bound
	Damping  float64 // the share of the old message that a loopy one keeps
	Triplets bool    // allow Solver.Tighten
	Uncapped bool    // leave huge costs as they are, and lower the bound by their rounding
}

// network is what the schedule and a kernel share.
type network struct {
	graph
	Options
	constant, scale float64
	negative        float64 // the sum of the terms' least costs, of those that have one below zero
	forward         bool    // the direction of the present pass
	change          float64 // the most that a message has moved in this iteration

	interrupted func() error
	unpolled    int   // the work since interrupted was last called
	err         error // what it returned
}

// spend counts work, in costs looked at, and reports whether the run has ended.
// One message can take seconds, when its variables have thousands of labels.
func (n *network) spend(work int) bool {
	if n.unpolled += work; n.unpolled > 1<<16 && n.err == nil {
		n.unpolled, n.err = 0, n.interrupted()
	}
	return n.err != nil
}

func (n *network) moved(by float64) {
	if by = math.Abs(by); by > n.change {
		n.change = by
	}
}

// share returns the part of its belief that p sends along each arc.
func (n *network) share(p int) float64 {
	if n.Loopy {
		return 1
	}
	return 1 / float64(max(n.split[p]-n.first[p], n.first[p+1]-n.split[p], 1))
}

// kernel does the arithmetic on messages.
type kernel interface {
	// send passes a share of p's belief along the arcs from..to. The energy is then
	// a sum of one term for each variable and each edge; send returns the sum of the
	// minima of p's and those arcs' terms, which is their part of the lower bound.
	send(p int, from, to int32, share float64) float64
	// decode labels each variable in turn, given the labels before it and the
	// messages from after it, and returns the energy.
	decode(x lsa.Labels) (float64, error)
}

// Solver holds the messages of one run.
type Solver struct {
	*network
	kernel kernel
	bound  float64 // after the last iteration, without the constant
}

// New returns a solver for a pairwise model, or an error that wraps [lsa.ErrUnsupported].
// Once interrupted has returned an error, the solver returns that, and is of no more use.
func New(model lsa.Model, options Options, interrupted func() error) (*Solver, error) {
	net := &network{Options: options, interrupted: interrupted}
	if e, ok := model.(*lsa.Energy); ok && !options.Triplets && len(e.Forbidden()) == 0 {
		if options.Loopy {
			k := newLoopy(net, e)
			return &Solver{network: net, kernel: k}, net.err
		}
		for cost := range e.Costs() {
			net.negative += min(cost, 0)
		}
		k := newScalars(net, e)
		return &Solver{network: net, kernel: k}, net.err
	}
	e, err := energyOf(model, interrupted)
	if err != nil {
		return nil, err
	}
	if err := interrupted(); err != nil {
		return nil, err
	}
	lowered := e
	if !options.Loopy && !options.Uncapped {
		if lowered, err = withoutHugeCosts(model, e, interrupted); err != nil {
			return nil, err
		}
	}
	k := newVectors(net, lowered)
	k.model, net.negative = e, k.negativeCosts()
	if options.Uncapped { // any cost can enter the sums
		net.negative = -2 * magnitude.NewProfile(e.Costs()).Total
	}
	return &Solver{network: net, kernel: k}, net.err
}

// watched lets [multilabel.EnergyOf] be interrupted, since a large picture takes it seconds.
type watched struct {
	*lsa.Energy
	interrupted func() error
}

func (w watched) Watched() (*lsa.Energy, func() error) { return w.Energy, w.interrupted }

func energyOf(model lsa.Model, interrupted func() error) (*multilabel.Energy, error) {
	if e, ok := model.(*lsa.Energy); ok {
		model = watched{e, interrupted}
	}
	return multilabel.EnergyOf(model)
}

// Iterate makes a forward and a backward pass, and returns a lower bound on the
// minimum, or NaN for loopy messages.
func (s *Solver) Iterate() (float64, error) {
	s.change = 0
	if _, err := s.pass(true); err != nil {
		return 0, err
	}
	bound, err := s.pass(false)
	if s.Loopy {
		return math.NaN(), err
	}
	// Triplets can be raising the bound while the messages to the variables stand still.
	s.moved((bound - s.bound) / float64(max(len(s.split), 1)))
	s.bound = bound
	if math.IsInf(bound, 0) {
		return bound, err
	}
	// A huge positive cost stays out of the sums unless it must be paid. A negative one never does.
	return s.constant + bound - 0x1p-50*(math.Abs(bound)-s.negative), err
}

func (s *Solver) pass(forward bool) (float64, error) {
	var bound float64
	n := len(s.split)
	s.forward = forward
	for i := range n {
		if s.spend(16 + int(s.first[i+1]-s.first[i])) {
			break
		}
		if p := n - 1 - i; forward {
			bound += s.kernel.send(i, s.split[i], s.first[i+1], s.share(i))
		} else {
			bound += s.kernel.send(p, s.first[p], s.split[p], s.share(p))
		}
	}
	return bound, s.err
}

// Size returns the number of pairs plus the labellings of all triplets, to which the
// time of an iteration on a binary energy is about proportional.
func (s *Solver) Size() int {
	size := int(s.first[len(s.split)]) / 2
	if k, ok := s.kernel.(*vectors); ok {
		size += k.work
	}
	return size
}

// Settled reports whether the last iteration left the messages as they were.
func (s *Solver) Settled() bool { return s.change <= 1e-11*s.scale }

// Decode writes into x the labelling that the messages suggest, and returns its energy.
func (s *Solver) Decode(x lsa.Labels) (float64, error) { return s.kernel.decode(x) }
