package datasets

import (
	"math"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/internal/characters"
	"github.com/lsalab/lsalab/lsa"
)

// Inpainting refers to the instances of the paper's inpainting experiment: the
// real Chinese characters under [Dir] if there are any, each once, and otherwise
// the hundred of synthetic/hanzi, whose names say so. It is never empty.
// Use it to compare methods, and [Character] for one instance to try a call on.
func Inpainting() []Ref { return charactersOr("hanzi_*") }

// Characters is [Inpainting] with the ten synthetic glyphs as the stand-in.
//
// Deprecated: Use [Inpainting]. The glyphs' potentials are set by rule, so they cannot rank methods.
func Characters() []Ref { return charactersOr("glyph_*") }

// Character opens the first real Chinese character under [Dir], or else the first
// synthetic glyph. Printing it says which it is. It is for trying a call on: the glyph's
// potentials are set by rule, so compare methods on [Inpainting].
func Character() (*Instance, error) { return Characters()[0].Open() }

func charactersOr(standIn string) []Ref {
	files := slices.DeleteFunc(dataFiles(), func(f dataFile) bool {
		folder := path.Dir(f.name)
		return f.character() == "" || folder != characters.Folder && !slices.Contains(strings.Split(folder, "/"), characters.UAIFolder)
	})
	if len(files) == 0 {
		refs, _ := findSynthetic(syntheticPrefix + standIn) // always matches
		return refs
	}
	files = oneFileEach(files, dataFile.character)
	slices.SortStableFunc(files, func(a, b dataFile) int { return strings.Compare(a.character(), b.character()) })
	return refsOf(files, "")
}

// character returns the name of the character that the file is named after, or "".
func (f dataFile) character() string {
	if name := stem(filepath.Base(f.path)); strings.HasPrefix(name, "TST_test_") {
		return name
	}
	return ""
}

// characterInFolder is like character, but tells the copies in different folders apart.
func (f dataFile) characterInFolder() string {
	if f.character() == "" {
		return ""
	}
	return filepath.Join(filepath.Dir(f.path), f.character())
}

// oneFileEach keeps one of the files that have the same key, so that no mean counts
// an instance twice. It keeps all whose key is "".
func oneFileEach(files []dataFile, key func(dataFile) string) []dataFile {
	// The published HDF5 comes first, and then what does not round its numbers.
	rank := func(f dataFile) int {
		return slices.Index([]string{".mat", ".lsa", ".hdf5", ".h5"}, formatExtension(f.path))
	}
	chosen := map[string]dataFile{}
	for _, f := range files {
		if other, seen := chosen[key(f)]; !seen || rank(f) > rank(other) {
			chosen[key(f)] = f
		}
	}
	return slices.DeleteFunc(files, func(f dataFile) bool { return key(f) != "" && chosen[key(f)].path != f.path })
}

// recognizeCharacter gives a file with a character's name the published energies,
// if its model bears the name out.
func (inst *Instance) recognizeCharacter(name string) {
	character, ok := characters.Published()[name]
	if !ok {
		return
	}
	// A text format rounds the terms, which need only keep the energies' two decimals.
	contradicts := func(r record) bool {
		return r.bestKnown == character.BestKnown && math.Abs(checksum(inst.Energy)-r.checksum) > 0.005
	}
	if !couldBeCharacter(inst.Energy, character.BestKnown) || slices.ContainsFunc(records, contradicts) {
		if inst.BestKnown == nil {
			inst.Notes = append(inst.Notes, "it has the name of a published character but not its model, so the published energies are left out")
		}
		return
	}
	inst.BestKnown, inst.Annealing, inst.Credit = &character.BestKnown, &character.Annealing, characters.Credit
}

// couldBeCharacter stands in for the checksums that we do not have. The grid must
// be the one in the name, the pairs must lie at 32 offsets, and a quick descent
// must end a little above the best known energy, which a scaled, shifted or
// different model would not.
func couldBeCharacter(e *lsa.Energy, bestKnown float64) bool {
	if e == nil || e.Grid().IsZero() || len(e.Forbidden()) > 0 {
		return false
	}
	degree := 0
	for p := range e.NumVariables() {
		degree = max(degree, e.Degree(p))
	}
	energy, err := e.Eval(descend(e))
	return err == nil && degree == 2*32 && bestKnown-0.01 <= energy && energy <= bestKnown+0.05*math.Abs(bestKnown)
}

// descend gives each variable in turn its best label, starting from one half.
func descend(e *lsa.Energy) lsa.Labels {
	x := make(lsa.Labels, e.NumVariables())
	for sweep := range 4 {
		for p := range x {
			cost := e.Unary(p)
			for q, w := range e.Neighbors(p) {
				if sweep == 0 {
					cost += w / 2
				} else {
					cost += w * float64(x[q])
				}
			}
			if x[p] = 0; cost < 0 {
				x[p] = 1
			}
		}
	}
	return x
}
