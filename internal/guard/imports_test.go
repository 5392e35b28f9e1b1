package guard

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// mayImport gives the public packages that each one may import, besides those that they may.
var mayImport = map[string][]string{
	module:             {},
	"flow":             {},
	"lsa":              {"flow"},
	"lsa/multilabel":   {"lsa"},
	"lsa/baseline":     {"lsa/multilabel"},
	"lsa/lsatest":      {"lsa/multilabel"},
	"lsa/format":       {"lsa/multilabel"},
	"lsa/fusion":       {"lsa/baseline"},
	"lsa/external":     {"lsa/format", "lsa/baseline"},
	"lsa/diagnose":     {"lsa/fusion"},
	"lsa/exact":        {"lsa/baseline"},
	"datasets/vision":  {"lsa/multilabel"},
	"datasets":         {"datasets/vision", "lsa/format"},
	"datasets/segment": {"datasets", "lsa/baseline"},
	"study":            {"datasets/segment", "lsa/fusion", "lsa/external", "lsa/exact"},
	"viz":              {"study", "lsa/diagnose"},
	"viz/cell":         {"viz"},
	"cmd/lsalab":       {"viz", "datasets/segment"},
}

// solvers need only the standard library and the features of the processor, so that a program that solves stays small.
var solvers = []string{"flow", "lsa", "lsa/multilabel", "lsa/baseline", "lsa/fusion", "lsa/diagnose"}

func reaches(from, to string) bool {
	return slices.ContainsFunc(mayImport[from], func(next string) bool { return next == to || reaches(next, to) })
}

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

// wrongImports looks at indirect imports too, so an internal package is no way round.
func wrongImports(p listedPackage) []string {
	name := strings.TrimPrefix(p.ImportPath, module+"/")
	if isInternal(name) || strings.HasPrefix(name, "tools/") || name == "benchmarks" {
		return nil
	}
	if _, known := mayImport[name]; !known {
		return []string{name + " has no entry in mayImport"}
	}
	var faults []string
	for _, dep := range p.Deps {
		target, ours := strings.CutPrefix(dep, module+"/")
		host, _, _ := strings.Cut(dep, "/")
		switch {
		case dep == "testing" && name != "lsa/lsatest",
			(dep == "net/http" || dep == "text/template") && name == "viz", // Each would slow the linking of every cell.
			ours && isInternal(target) && name == "flow",
			ours && !isInternal(target) && !reaches(name, target),
			!ours && strings.Contains(host, ".") && dep != "golang.org/x/sys/cpu" && slices.Contains(solvers, name):
			faults = append(faults, fmt.Sprintf("%s must not depend on %s", name, target))
		}
	}
	return faults
}

func TestImportsPointOneWay(t *testing.T) {
	for _, p := range goList(t, "-json=ImportPath,Deps", "./...") {
		for _, fault := range wrongImports(p) {
			t.Error(fault)
		}
	}
}

func TestWrongImportsAreFound(t *testing.T) {
	for _, c := range [][2]string{
		{"flow", module + "/internal/numeric"},
		{"lsa", module + "/lsa/format"},
		{"lsa", "gonum.org/v1/plot"},
		{"lsa/multilabel", module + "/lsa/baseline"},
		{"datasets/vision", module + "/datasets"},
		{"study", module + "/viz"},
		{"viz", "net/http"},
		{"unlisted", "fmt"},
	} {
		if len(wrongImports(listedPackage{ImportPath: module + "/" + c[0], Deps: []string{c[1]}})) != 1 {
			t.Errorf("%s was allowed to import %s", c[0], c[1])
		}
	}
}

// A replace line breaks "go install", and a tool line hands users the tool's dependencies.
func TestModuleIsFitToPublish(t *testing.T) {
	if line := regexp.MustCompile(`(?m)^(replace|exclude|tool)\b.*`).FindString(read(t, "go.mod")); line != "" {
		t.Errorf("go.mod has %q", line)
	}
}
