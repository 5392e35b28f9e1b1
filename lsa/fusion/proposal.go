package fusion

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/lsalab/lsalab/lsa"
)

// Proposal makes a labelling for a [Search] to fuse with its incumbent.
type Proposal interface {
	// Name is the Source of its steps in the trace.
	Name() string
	// Propose is called from several goroutines at once. When ctx ends it should
	// soon return, with the labelling that it has. Nil labels skip the call.
	// [ErrDone] ends the proposal's calls, and any other error the run.
	Propose(ctx context.Context, r Request) (lsa.Labels, error)
}

// ErrDone is returned by a [Proposal] that has no more to offer.
var ErrDone = errors.New("fusion: the proposal is done")

// Request is what one call of a [Proposal] has to go on.
type Request struct {
	// Energy is the energy being minimised, with any hard constraints as penalties.
	Energy *lsa.Energy
	// Best is a copy of the incumbent, which the proposal may change and return.
	Best lsa.Labels
	// Rand is this call's own random source.
	Rand *rand.Rand
	// Round counts the rounds of the search, and Turn the calls of this proposal, from 1.
	Round, Turn int

	open  *unproven
	run   *lsa.Run // nil in a request that a user has made
	cuts  *int     // counts the minimum cuts of the call
	leads bool     // whether the call is the first of its round
}

// unproven returns what the run has left open, or the whole energy for a request that a user has made.
func (r Request) unproven() *unproven {
	if r.open == nil || r.open.whole != r.Energy {
		return newUnproven(r.Energy, r.Rand.Uint64())
	}
	return r.open
}

// Defaults returns the proposals that a [Search] uses unless told otherwise.
func Defaults() []Proposal {
	return slices.Concat([]Proposal{Multiscale{}}, anneals(), []Proposal{Clusters{}})
}

func anneals() []Proposal {
	return []Proposal{Anneal{Heat: 0.4}, Anneal{Heat: 0.8}, Anneal{Heat: 1.6}, Anneal{Heat: 3.2}}
}

// has reports whether one of the proposals is of that kind.
func has[Kind Proposal](proposals []Proposal) bool {
	return slices.ContainsFunc(proposals, func(p Proposal) bool {
		_, ok := p.(Kind)
		return ok
	})
}

// Func makes a [Proposal] of a function.
func Func(name string, propose func(ctx context.Context, r Request) (lsa.Labels, error)) Proposal {
	return funcProposal{name, propose}
}

type funcProposal struct {
	name    string
	propose func(context.Context, Request) (lsa.Labels, error)
}

func (f funcProposal) Name() string { return f.name }

func (f funcProposal) Propose(ctx context.Context, r Request) (lsa.Labels, error) {
	if f.propose == nil {
		return nil, errors.New("it has no function")
	}
	return f.propose(ctx, r)
}

// Solver proposes the result of any method, on one thread and with a new seed each time.
type Solver struct {
	Method lsa.Method
	// Start is where the method starts. The default is the incumbent.
	Start lsa.Start
	// Turns limits how often it runs. Zero means no limit.
	Turns int

	_ struct{}
}

// Name returns the method's name.
func (s Solver) Name() string {
	if s.Method == nil {
		return "solver"
	}
	return s.Method.Name()
}

// Propose implements [Proposal].
func (s Solver) Propose(ctx context.Context, r Request) (lsa.Labels, error) {
	if s.Turns > 0 && r.Turn > s.Turns {
		return nil, ErrDone
	}
	if s.Start == nil {
		s.Start = r.Best
	}
	return r.minimize(ctx, r.Energy, s.Method, s.Start)
}

// minimize runs a method for the call, on one thread and with a new seed.
func (r Request) minimize(ctx context.Context, e *lsa.Energy, method lsa.Method, start lsa.Start) (lsa.Labels, error) {
	if r.run == nil {
		res, err := lsa.Minimize(ctx, e, method, &lsa.Settings{Start: start, Seed: r.Rand.Uint64(), Threads: 1, NoTrace: true})
		if err != nil {
			return nil, err
		}
		return res.Labels, nil
	}
	res, err := r.run.Nest(lsa.Nested{Method: method, Model: e, Start: start, Rand: r.Rand, Leads: r.leads})
	if res == nil || res.Stop == lsa.Failed {
		return nil, err
	}
	if !r.leads {
		*r.cuts += res.Cuts
	}
	return res.Labels, nil
}
