package main

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/characters"
)

// stock is what the folder holds, by the names that [instanceName] gives.
type stock struct {
	sound map[string]bool
	// damaged holds the paths of files that do not open.
	damaged map[string][]string
}

// count returns the number of instances that are there in any format.
func (s *stock) count() int {
	instances := map[string]bool{}
	for name := range s.sound {
		instances[strings.TrimSuffix(name, filepath.Ext(name))] = true
	}
	return len(instances)
}

// instanceName returns the instance and the format that a file's name stands for,
// as in "TST_test_0009_64_80.h5".
func instanceName(base string) (name string, ok bool) {
	instance, extensions, _ := strings.Cut(base, ".")
	format := strings.TrimSuffix(strings.TrimSuffix(extensions, ".gz"), ".xz")
	if format == "hdf5" {
		format = "h5"
	}
	_, ok = characters.Published()[instance]
	return instance + "." + format, ok && slices.Contains([]string{"h5", "uai", "mat"}, format)
}

func (f fetcher) takeStock(ctx context.Context) (*stock, error) {
	entries, err := os.ReadDir(f.folder)
	if err != nil {
		return nil, err
	}
	have := &stock{sound: map[string]bool{}, damaged: map[string][]string{}}
	for _, entry := range entries {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if name, ok := instanceName(entry.Name()); ok {
			path := filepath.Join(f.folder, entry.Name())
			if err := f.check(path); err != nil {
				fmt.Fprintf(f.log, "%s is damaged: %v\n", strings.TrimSuffix(name, filepath.Ext(name)), err)
				have.damaged[name] = append(have.damaged[name], path)
			} else {
				have.sound[name] = true
			}
		}
	}
	return have, nil
}

// check opens an instance as a notebook would, and reports it as progress.
func (f fetcher) check(path string) error {
	inst, err := datasets.Open(path)
	if err == nil {
		fmt.Fprintln(f.log, "checked", inst)
	}
	return err
}

// bookkeeping names a hidden file that belongs to this source.
func (f fetcher) bookkeeping(kind string) string {
	return filepath.Join(f.folder, fmt.Sprintf(".%.8x.%s", sha256.Sum256([]byte(f.source)), kind))
}

// gaveNoMoreThan reports whether the source was fetched before, and all that it
// gave is still there. So a mirror with only some instances is not asked twice.
func (f fetcher) gaveNoMoreThan(have *stock) bool {
	list, err := os.ReadFile(f.bookkeeping("names"))
	names := strings.Fields(string(list))
	return err == nil && len(names) > 0 && !slices.ContainsFunc(names, func(name string) bool { return !have.sound[name] })
}
