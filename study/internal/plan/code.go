package plan

import (
	"crypto/sha256"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/lsalab/lsalab/study/internal/grid"
	"github.com/lsalab/lsalab/study/internal/machine"
	"github.com/lsalab/lsalab/study/internal/probe"
)

// A run's id covers its settings. This file covers the code behind them: ours by its
// probes, and an outside solver's by its files.

// BuiltFrom returns the commit of lsalab in this program.
func (s *Spec) BuiltFrom() string {
	if s.SlurmJob != "" {
		return s.Commit
	}
	return machine.Commit()
}

// fingerprint also has each program that is found on the PATH. An interpreter can differ
// between nodes, so a change of one is reported, and runs nothing again.
func (p *Plan) fingerprint(v *grid.Variant) string {
	once, _ := p.fingerprints.LoadOrStore(v, sync.OnceValue(func() string {
		text := probe.Fingerprint(v.Settings)
		if v.Energy == nil && slices.ContainsFunc(p.Instances, func(in Instance) bool { return in.bare }) {
			text += probe.DefaultEnergy()
		}
		if !v.Own {
			text += probe.Itself(v.Solver())
		}
		for i, command := range v.Commands {
			if len(command) > 0 && filepath.Base(command[0]) == command[0] {
				if path, err := exec.LookPath(command[0]); err == nil {
					text += fmt.Sprintf(" program%d=%s", i, hashFile(path))
				}
			}
		}
		return text
	}))
	return once.(func() string)()
}

// Outdated reports whether the method of a job that has a run could now give another result.
func (p *Plan) Outdated(j *Job) bool {
	run, files := j.Run, hashFiles(j.Variant.Commands)
	if probe.IsFingerprint(run.Code) {
		return probe.Differ(run.Code, p.fingerprint(j.Variant)) || edited(run.Files, files)
	}
	for path := range files { // An earlier release stored no hash of it.
		if info, err := os.Stat(located(path)); err == nil && info.ModTime().After(run.Finished) {
			return true
		}
	}
	return probe.Changed(run.Code, run.Settings)
}

// hashFiles finds the files that the commands name by a path, alone or within an argument,
// and returns their hashes by those paths.
func hashFiles(commands [][]string) map[string]string {
	if commands == nil {
		return nil
	}
	hashes := map[string]string{}
	for _, command := range commands {
		for i, arg := range command {
			words := strings.FieldsFunc(arg, func(r rune) bool { return strings.ContainsRune(" \t\n=,;'\"<>|&()", r) })
			for _, word := range append(words, arg) {
				path := located(word)
				// The command runs in a temporary folder, so only the program itself can have a relative path.
				if filepath.IsAbs(path) || i == 0 && filepath.Base(path) != path {
					if hash := hashFile(path); hash != "" {
						hashes[word] = hash
					}
				}
			}
		}
	}
	return hashes
}

func located(path string) string {
	cwd, _ := os.Getwd() // Without one, the run fails.
	return strings.ReplaceAll(path, "{cwd}", cwd)
}

type fileState struct {
	path     string
	size     int64
	modified time.Time
}

var fileHashes sync.Map // by fileState

// hashFile returns "" for anything but a regular file that can be read.
func hashFile(path string) string {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return ""
	}
	hash, _ := fileHashes.LoadOrStore(fileState{path, info.Size(), info.ModTime()}, sync.OnceValue(func() string {
		file, err := os.Open(path)
		if err != nil {
			return ""
		}
		defer file.Close()
		sum := sha256.New()
		if _, err := io.Copy(sum, file); err != nil {
			return ""
		}
		return fmt.Sprintf("%.8x", sum.Sum(nil))
	}))
	return hash.(func() string)()
}

// scripts are the extensions of files that a run does not write, so a change during one is an edit.
var scripts = []string{".py", ".sh", ".bash", ".jl", ".m", ".r", ".pl", ".rb", ".js", ".lua", ".jar", ".exe", ".bat"}

// inputsOnly leaves out a file that changed while the run went on, such as its log.
func inputsOnly(before, after map[string]string) map[string]string {
	maps.DeleteFunc(before, func(path, hash string) bool {
		info, err := os.Stat(located(path))
		isProgram := err == nil && info.Mode()&0o111 != 0
		return after[path] != hash && !isProgram && !slices.Contains(scripts, strings.ToLower(filepath.Ext(path)))
	})
	return before
}

// edited passes over a file that is absent, as on a machine that only reads the folder.
func edited(stored, now map[string]string) bool {
	for path, hash := range stored {
		if now[path] != "" && now[path] != hash {
			return true
		}
	}
	return false
}
