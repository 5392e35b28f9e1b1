// Package probe tells whether a method could now give other results than when a run was
// stored. It goes by what the method does on a few small energies, so it sees an edit to
// any code that the method reaches there, and none to a reader, a test or another method.
// It misses an edit that shows only on a large model or under a time limit, and it runs no
// outside solver; study.Study.Verify finds the rest.
//
// A run is known here by the text of its settings, since a folder is read without its
// methods. That text picks the probes: the methods of the table, each with one choice made.
package probe

import (
	"context"
	_ "embed"
	"maps"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/lsalab/lsalab/internal/known"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/grid"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/settings"
)

// A fingerprint is this version, and then " id=outcome" for each probe.
const version = "probes-1"

// Fingerprint stands for the code of the methods and terms in a text of settings.
func Fingerprint(text string) string {
	return version + strings.Join(list.Map(probesOf(text), (*probe).fields), "")
}

// DefaultEnergy returns what to add to the fingerprint of a run whose instance leaves it to the study to build one.
func DefaultEnergy() string { return defaultEnergy().fields() }

func defaultEnergy() *probe { return families()["segment.Problem"]()[0] }

// SettingsOf rebuilds what it can of the settings of a result's method, from its name and parameters.
func SettingsOf(result *lsa.Result) string {
	method, err := grid.NewMethod(result.Method)
	if err != nil {
		return ""
	}
	var accepted []string
	for _, key := range slices.Sorted(maps.Keys(result.Params)) {
		setting := key + "=" + result.Params[key]
		if _, err := strconv.ParseFloat(result.Params[key], 64); err == nil { // It is most likely a default.
			continue
		}
		if closer, err := grid.NewMethod(result.Method, append(accepted, setting)...); err == nil {
			method, accepted = closer, append(accepted, setting)
		}
	}
	return describe(method)
}

// IsFingerprint is false for the hash of the source that releases 0.1 and 0.2 stored.
func IsFingerprint(code string) bool { return strings.HasPrefix(code+" ", version+" ") }

// Itself returns what to add to the fingerprint of a method that holds none of a user's
// own code. That is its own outcome if it has a type that no probe has, such as a part
// that was added to lsa and not to the table.
func Itself(method lsa.Method) string {
	text := describe(method)
	isUnlisted := func(l *literal) bool {
		return families()[l.kind] == nil && !strings.HasPrefix(l.kind, "study.") && !strings.Contains(listedParts(), l.kind+"{")
	}
	if runsOutside(text) || !slices.ContainsFunc(literalsOf(text), isUnlisted) {
		return ""
	}
	// Its numbers may ask for any amount of work.
	if hash := safely(5*time.Second, func(ctx context.Context) string { return methodOutcome(ctx, method, text) }); hash != tooSlow {
		return fields("itself", hash, runtime.GOARCH)
	}
	return ""
}

var listedParts = sync.OnceValue(func() string {
	return strings.Join(list.Map(known.Parts, func(p known.Part) string { return settings.Describe(p.Value).Text }), " ")
})

// Differ reports whether two fingerprints have different outcomes for the same probe.
func Differ(stored, now string) bool {
	return slices.ContainsFunc(strings.Fields(stored), func(field string) bool {
		id, _, _ := strings.Cut(field, "=")
		return strings.Contains(now, " "+id+"=") && !strings.Contains(now+" ", " "+field+" ")
	})
}

// released has a line for each probe: its outcomes on amd64 in releases 0.1 and 0.2, or "-" where
// that release lacked it, and its text. Those releases stored a hash of their source.
//
//go:embed released.tsv
var released string

var releaseColumns = map[string]int{"725a7cbdae96": 0, "bd554d4d45bd": 1}

var answers sync.Map

// Changed reports whether the methods in a text of settings could now give other results
// than under the code with that fingerprint. An empty one says nothing, so they could not.
func Changed(fingerprint, text string) bool {
	text, _, _ = strings.Cut(text, "; start ") // What follows differs by instance.
	key := [2]string{fingerprint, text}
	if answer, known := answers.Load(key); known {
		return answer == true
	}
	changed := fingerprint != ""
	if column, ofRelease := releaseColumns[fingerprint]; ofRelease {
		changed = slices.ContainsFunc(probesOf(text), func(p *probe) bool {
			then := outcomeIn(column, p)
			return then != "-" && Differ(fields(p.id, then, "amd64"), p.fields())
		})
	} else if IsFingerprint(fingerprint) {
		changed = Differ(fingerprint, Fingerprint(text)) ||
			strings.Contains(fingerprint, defaultEnergy().id) && Differ(fingerprint, DefaultEnergy())
	}
	answers.Store(key, changed)
	return changed
}

func outcomeIn(column int, p *probe) string {
	for line := range strings.Lines(released) {
		if cells := strings.Split(strings.TrimSpace(line), "\t"); cells[len(cells)-1] == p.text {
			return cells[column]
		}
	}
	return "-"
}
