package main

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lsalab/lsalab/internal/exactjson"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/format"
)

type solveReport struct {
	valueReport
	LowerBound     *exactjson.Float  `json:"lower_bound,omitempty"`
	Gap            *exactjson.Float  `json:"gap,omitempty"`
	Optimal        bool              `json:"optimal"`
	Unlabelled     *int              `json:"unlabelled,omitempty"`
	Stop           lsa.Stop          `json:"stop"`
	Iterations     int               `json:"iterations"`
	Cuts           int               `json:"cuts"`
	Seconds        exactjson.Time    `json:"seconds"`
	LoadSeconds    exactjson.Time    `json:"load_seconds"`
	CertifySeconds exactjson.Time    `json:"certify_seconds,omitempty"`
	Variables      int               `json:"variables"`
	Method         string            `json:"method"`
	Params         map[string]string `json:"params"`
	Seed           uint64            `json:"seed"`
	Notes          []string          `json:"notes,omitempty"`
}

func newSolveReport(problem *format.Problem, res *lsa.Result, loading time.Duration) solveReport {
	r := solveReport{
		valueReport: newValueReport(problem, res.Energy), Optimal: res.Optimal,
		Stop: res.Stop, Iterations: res.Steps, Cuts: res.Cuts,
		Seconds: exactjson.Time(res.Elapsed), LoadSeconds: exactjson.Time(loading),
		Variables: len(res.Labels), Method: res.Method, Params: map[string]string{}, Seed: res.Seed, Notes: res.Notes,
	}
	maps.Copy(r.Params, res.Params)
	if !math.IsNaN(res.LowerBound) && !math.IsInf(res.LowerBound, -1) {
		r.LowerBound = new(exactjson.Float(res.LowerBound))
		if res.Feasible() {
			r.Gap = new(exactjson.Float(res.Energy - res.LowerBound))
		}
	}
	if res.Unlabelled != nil {
		r.Unlabelled = new(0)
		for _, undecided := range res.Unlabelled {
			if undecided {
				*r.Unlabelled++
			}
		}
	}
	return r
}

func (r solveReport) lines() []line {
	lines := r.valueReport.lines()
	if !r.Feasible && r.Stop != lsa.Infeasible { // That word is for a proof.
		lines[0] = line{"energy", number(r.Energy) + " (no feasible labelling was found)"}
	}
	if r.LowerBound != nil {
		bound := number(*r.LowerBound)
		if r.Optimal {
			bound += " (proven optimal)"
		} else if r.Maximize {
			bound += " (the objective is at most " + number(0-*r.LowerBound) + ")"
		}
		lines = append(lines, line{"lower bound", bound})
	}
	if r.Gap != nil && !r.Optimal {
		lines = append(lines, line{"gap", number(*r.Gap)})
	}
	if r.Unlabelled != nil {
		lines = append(lines, line{"unlabelled", fmt.Sprintf("%d of %d", *r.Unlabelled, r.Variables)})
	}
	method := []string{r.Method}
	for _, name := range slices.Sorted(maps.Keys(r.Params)) {
		method = append(method, name+"="+r.Params[name])
	}
	lines = append(lines, line{"method", strings.Join(method, " ")}, line{"stop", string(r.Stop)},
		line{"iterations", strconv.Itoa(r.Iterations)}, timing(r.Seconds, r.LoadSeconds))
	if r.CertifySeconds > 0 {
		lines = append(lines, line{"certify", fmt.Sprintf("%.4f seconds", time.Duration(r.CertifySeconds).Seconds())})
	}
	for _, note := range r.Notes {
		lines = append(lines, line{"note", note})
	}
	return lines
}
