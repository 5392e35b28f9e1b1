package store

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"time"
)

// Array says which runs each task of a Slurm job array is to do.
type Array struct {
	Version int    `json:"version"`
	Name    string `json:"name"`
	Folder  string `json:"folder"`
	Retry   bool   `json:"retry"`
	// Commit is lsalab's, which the program's copy may be unable to find out.
	Commit string `json:"commit,omitempty"`
	// Tuning says that the runs are those of the search, in a folder under Folder.
	Tuning bool `json:"tuning,omitempty"`
	// Follows is a round of tuning, from 1. The array's one task has no runs: it waits
	// for that round, and submits what comes next.
	Follows int `json:"follows,omitempty"`
	// Clusters are those that may have the array. The local one has no name.
	Clusters []string `json:"clusters,omitempty"`
	// Cancelled says that Slurm was told to end it.
	Cancelled bool `json:"cancelled,omitempty"`
	// File is the study file as it was, so that an edit does not reach waiting tasks.
	File    *StudyFile  `json:"file,omitempty"`
	Methods []Method    `json:"methods"`
	Tasks   [][]TaskRun `json:"tasks"`
}

// StudyFile is a study file's absolute path and its contents.
type StudyFile struct {
	Path string `json:"path"`
	Text string `json:"text"`
}

// TaskRun is one run of a task. Method is a place in Array.Methods.
type TaskRun struct {
	ID       string `json:"id"`
	Instance string `json:"instance"`
	Method   int    `json:"method"`
	Seed     uint64 `json:"seed"`
}

const arrayPrefix = "lsalab-"

// NewArrayName returns a name that no other array has, and that sorts by time.
func NewArrayName() string {
	return arrayPrefix + strings.Replace(time.Now().UTC().Format("060102-150405.000"), ".", "", 1) + "-" + strings.ToLower(rand.Text()[:5])
}

// ArrayDir holds an array's file and its logs.
func (f Folder) ArrayDir(name string) string { return f.Join("slurm", name) }

// ArrayPath is the path of an array's file.
func (f Folder) ArrayPath(name string) string { return f.Join("slurm", name, "array.json") }

// PutArray writes an array's file.
func (f Folder) PutArray(array *Array) error {
	return writeJSON(f.ArrayPath(array.Name), array.recoded(escape))
}

// ReadArray reads an array's file.
func ReadArray(path string) (*Array, error) {
	array, err := readJSON[Array](path)
	if err != nil {
		return nil, err
	}
	return array.recoded(unescape), nil
}

func (a Array) recoded(code recoder) *Array {
	a.Folder, a.Methods, a.Tasks = code(a.Folder), code.methods(a.Methods), slices.Clone(a.Tasks)
	for t, runs := range a.Tasks {
		a.Tasks[t] = slices.Clone(runs)
		for i := range runs {
			code.apply(&a.Tasks[t][i].Instance)
		}
	}
	if a.File != nil {
		a.File = &StudyFile{code(a.File.Path), a.File.Text}
	}
	return &a
}

// ArrayNames lists the arrays, the oldest first.
func (f Folder) ArrayNames() ([]string, error) {
	dirs, err := os.ReadDir(f.Join("slurm"))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var names []string
	for _, dir := range dirs {
		if strings.HasPrefix(dir.Name(), arrayPrefix) {
			names = append(names, dir.Name())
		}
	}
	return names, nil
}

// Program returns the path of the running program's copy in the folder, and makes
// that copy if write is set. The original may be rebuilt, or lie on a local disk.
func (f Folder) Program(write bool) (string, error) {
	self, err := os.Executable()
	if err != nil {
		return "", err
	}
	code, err := os.ReadFile(self)
	if err != nil {
		return "", err
	}
	sum := sha256.Sum256(code)
	path := f.Join("slurm", "programs", fmt.Sprintf("%x", sum[:8]))
	if stored, _ := os.ReadFile(path); !write || bytes.Equal(stored, code) {
		return path, nil
	}
	draft, err := f.draft(path, 0o777, func(w io.Writer) error {
		_, err := w.Write(code)
		return err
	})
	if err != nil {
		return "", err
	}
	defer draft.Discard()
	return path, draft.Replace(path)
}
