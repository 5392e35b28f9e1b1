package probe

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/lsalab/lsalab/datasets/segment"
	"github.com/lsalab/lsalab/internal/known"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/settings"
)

// probe is a method, or a term of a segmentation, with the hash of what it does.
type probe struct {
	*literal
	text, id string
	run      func(context.Context) string
	outcome  func() string // runs it once
}

// fields writes an outcome for a fingerprint. What follows its comma holds only for one kind of processor.
func fields(id, outcome, processor string) string {
	return " " + id + "=" + strings.Replace(outcome, ",", " "+id+"/"+processor+"=", 1)
}

func (p *probe) fields() string { return fields(p.id, p.outcome(), runtime.GOARCH) }

func newProbe(value reflect.Value, run func(context.Context) string) *probe {
	text := settings.Describe(value).Text
	id := fmt.Sprintf("%.4x", sha256.Sum256([]byte(text)))
	return &probe{literalsOf(text)[0], text, id, run, sync.OnceValue(func() string { return safely(patience, run) })}
}

// safely outlives an edit that makes a method panic, or go on for ever.
func safely(wait time.Duration, outcome func(context.Context) string) (hash string) {
	ctx, cancel := context.WithCancel(context.Background()) // A method would plan by a deadline.
	defer cancel()
	defer time.AfterFunc(wait, cancel).Stop()
	defer func() {
		if recover() != nil {
			hash = "panic"
		} else if ctx.Err() != nil {
			hash = tooSlow
		}
	}()
	return outcome(ctx)
}

const (
	patience = time.Minute
	tooSlow  = "slow"
)

// families makes the probes of each type when they are first wanted, since a cell pays for them.
var families = sync.OnceValue(func() map[string]func() []*probe {
	all := map[string]func() []*probe{}
	methods := list.Map(known.Methods, func(row known.Method) reflect.Value { return reflect.ValueOf(row.Value) })
	methods = append(methods, // This bound works only with that split.
		reflect.ValueOf(lsa.Auxiliary{Split: lsa.Grown{}, Bound: lsa.GrowthOrder{}}),
		reflect.ValueOf(lsa.TrustRegion{Split: lsa.Grown{}, Linearization: lsa.UpperBound{Bound: lsa.GrowthOrder{}}}))
	for _, kind := range list.Distinct(methods, reflect.Value.Type) {
		if !runsOutside(kind.String()) {
			all[kind.String()] = sync.OnceValue(func() []*probe {
				return methodProbes(kind, list.Where(methods, func(m reflect.Value) bool { return m.Type() == kind }))
			})
		}
	}
	addTerm := func(term reflect.Value, problem segment.Problem) {
		all[term.Type().String()] = sync.OnceValue(func() []*probe {
			return []*probe{newProbe(term, func(ctx context.Context) string { return energyOutcome(ctx, problem) })}
		})
	}
	addTerm(reflect.ValueOf(segment.Problem{}), segment.Problem{})
	for _, data := range known.DataTerms {
		addTerm(reflect.ValueOf(data), segment.Problem{Data: data, Priors: segment.Priors{}})
	}
	for _, prior := range known.Priors {
		addTerm(reflect.ValueOf(prior(nil)), segment.Problem{Data: segment.Means{}, Priors: segment.Priors{prior(nil)}, Refits: new(0)})
	}
	return all
})

// methodProbes has the named methods of a type, and the type with each flag, part, number or inner method.
func methodProbes(kind reflect.Type, methods []reflect.Value) (probes []*probe) {
	values := append(list.Map(known.Parts, func(p known.Part) reflect.Value { return p.Value }),
		reflect.ValueOf(true), reflect.ValueOf(new(lsa.Method(descent{}))).Elem(),
		reflect.ValueOf(2), reflect.ValueOf(0.125), reflect.ValueOf(3.0), reflect.ValueOf(new(0.125)))
	for field := range kind.Fields() {
		for _, value := range values {
			if field.IsExported() && field.Type == value.Type() {
				method := reflect.New(kind).Elem()
				method.FieldByIndex(field.Index).Set(value)
				methods = append(methods, method)
			}
		}
	}
	for _, value := range methods {
		method, _ := reflect.TypeAssert[lsa.Method](value)
		p := newProbe(value, func(ctx context.Context) string { return methodOutcome(ctx, method, describe(method)) })
		if !slices.ContainsFunc(probes, func(other *probe) bool { return other.id == p.id }) {
			probes = append(probes, p)
		}
	}
	return probes
}

func describe(method lsa.Method) string { return settings.Describe(reflect.ValueOf(method)).Text }

func runsOutside(text string) bool { return strings.Contains(text, "external.") }

// probesOf returns, for each struct in a text of settings, the probes that share the most
// choices with it, and those of the numbers that it sets.
func probesOf(text string) (picked []*probe) {
	for _, l := range literalsOf(text) {
		if families()[l.kind] == nil {
			continue
		}
		fitting := list.Where(families()[l.kind](), func(p *probe) bool { return p.within(l) })
		picked = append(picked, list.Where(fitting, func(p *probe) bool {
			return p.numbers != nil || !slices.ContainsFunc(fitting, func(closer *probe) bool {
				return subset(p.choices, closer.choices) && !subset(closer.choices, p.choices)
			})
		})...)
	}
	isMethod := func(p *probe) bool { return !strings.HasPrefix(p.kind, "segment.") }
	if !slices.ContainsFunc(picked, isMethod) && !runsOutside(text) { // A user's method may call ours, most likely these.
		picked = append(picked, probesOf("lsa.TrustRegion{} lsa.Auxiliary{}")...)
	}
	return list.Unique(picked)
}

// mostSteps ends early the methods whose steps are dear.
var mostSteps = map[string]int{"fusion.Search": 8, "exact.Solver": 3, "baseline.Annealing": 1, "baseline.QPBO": 6, "baseline.SRMP": 12}

func methodOutcome(ctx context.Context, method lsa.Method, text string) string {
	models, steps := small(), 200
	for _, l := range literalsOf(text) {
		if steps = min(steps, cmp.Or(mostSteps[l.kind], steps)); l.kind == "lsa.Multiscale" || l.kind == "fusion.Search" {
			models = large()
		}
	}
	return outcome(ctx, method, models, steps) + "," + outcome(ctx, method, inexact(), steps)
}
