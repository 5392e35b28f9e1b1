package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/multilabel"
	"github.com/lsalab/lsalab/study"
)

const (
	pairwiseDefault = "lsa-multiscale"
	// A binary model gets this one if it has higher-order terms, or if the flags give settings but no method.
	binaryDefault     = "lsa-tr"
	multiLabelDefault = "expansion"
)

// methodFlags choose a method and its settings.
type methodFlags struct {
	Method   string   `placeholder:"NAME" group:"Solving" help:"One of the methods above (default lsa-multiscale; lsa-tr with --set or --distance, or for higher-order terms; expansion for more than two labels)."`
	Distance string   `placeholder:"hamming|euclidean" group:"Solving" help:"The trust region's distance (default euclidean on a grid, else hamming)."`
	Set      []string `placeholder:"KEY=VALUE" sep:"none" group:"Solving" help:"A setting of the method, such as alpha=4. May be repeated."`
}

func (f methodFlags) areDefaults() bool { return f.Method == "" && f.Distance == "" && len(f.Set) == 0 }

// checkMethod finds a misspelt name or setting before a long load.
func (f methodFlags) checkMethod() error {
	if f.Method == "" {
		return nil // The model decides.
	}
	_, err := f.named(f.Method)
	return err
}

func (f methodFlags) method(model lsa.Model) (lsa.Method, error) {
	fallback := binaryDefault
	if _, pairwise := model.(*lsa.Energy); pairwise && f.areDefaults() {
		fallback = pairwiseDefault
	} else if !isBinary(model) {
		fallback = multiLabelDefault
	}
	return f.named(cmp.Or(f.Method, fallback))
}

func (f methodFlags) named(name string) (lsa.Method, error) {
	settings := f.Set
	if f.Distance != "" {
		settings = append(slices.Clip(settings), "distance="+f.Distance)
	}
	method, err := study.NewMethod(name, settings...)
	if err != nil {
		return nil, usageError{err}
	}
	return method, nil
}

func isBinary(model lsa.Model) bool {
	for p := range model.NumVariables() {
		if model.NumLabels(p) != 2 {
			return false
		}
	}
	return true
}

// withOutsideSolverFlags adds the way out for a model that only an outside solver takes.
func withOutsideSolverFlags(err error, model lsa.Model) error {
	if graph, ok := model.(*multilabel.FactorGraph); ok && graph.Order() > 2 && errors.Is(err, lsa.ErrUnsupported) {
		return fmt.Errorf("%w\nOn the command line, use --method toulbar2, or --method program --set 'command=SOLVER {input} {output}'", err)
	}
	return err
}
