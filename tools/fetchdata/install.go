package main

import (
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// errBadSource marks a fault of the archive, as against one of this machine.
var errBadSource = errors.New("cannot use")

// maxInstanceBytes is many times the size of the largest instance.
const maxInstanceBytes = 1 << 30

// install unpacks into a hidden folder, and moves an instance into place only
// once the whole archive has been read and the instance has opened. It returns
// the names of the instances in the archive.
func (f fetcher) install(ctx context.Context, archive string, have *stock) ([]string, error) {
	staging, err := os.MkdirTemp(f.folder, ".unpacking-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(staging)
	// The value is nil for an instance that is staged or already in place.
	faults := map[string]error{}
	address, _, _ := strings.Cut(filepath.ToSlash(f.source), "?")
	err = walk(archive, path.Base(address), func(entry string, contents io.Reader) error {
		slashed := strings.ReplaceAll(entry, `\`, "/")
		if !filepath.IsLocal(slashed) {
			return fmt.Errorf("its entry %q leads out of the folder", entry)
		}
		name, wanted := instanceName(path.Base(slashed))
		if _, seen := faults[name]; !wanted || seen {
			return ctx.Err()
		}
		if contents == nil {
			return fmt.Errorf("its entry %q is not a plain file", entry)
		}
		if faults[name] = nil; !have.sound[name] {
			staged := filepath.Join(staging, name+".gz")
			if err := writeGzipped(staged, contents); err != nil {
				return fmt.Errorf("%s: %w", entry, err)
			}
			faults[name] = f.check(staged)
		}
		return ctx.Err()
	})
	if _, local := errors.AsType[*fs.PathError](err); local || ctx.Err() != nil {
		return nil, errors.Join(err, ctx.Err())
	}
	if err == nil && len(faults) == 0 {
		err = errors.New("it holds none of the instances, which have names like TST_test_0009_64_80.h5")
	}
	if err != nil {
		return nil, fmt.Errorf("%w %s: %w", errBadSource, f.source, err)
	}
	names := slices.Sorted(maps.Keys(faults))
	for _, name := range names {
		if faults[name] != nil {
			err = errors.Join(err, fmt.Errorf("%w %s from %s: %w", errBadSource, name, f.source, faults[name]))
		} else if !have.sound[name] {
			err = errors.Join(err, f.moveIn(staging, name, have))
		}
	}
	return names, err
}

func (f fetcher) moveIn(staging, name string, have *stock) error {
	for _, damaged := range have.damaged[name] {
		if err := os.Remove(damaged); err != nil {
			return err
		}
	}
	if err := os.Rename(filepath.Join(staging, name+".gz"), filepath.Join(f.folder, name+".gz")); err != nil {
		return err
	}
	have.sound[name] = true
	return nil
}

// writeGzipped stores contents compressed, which takes a tenth of the room.
func writeGzipped(path string, contents io.Reader) (err error) {
	plain, err := decompressed(contents)
	if err != nil {
		return err
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	packed, _ := gzip.NewWriterLevel(file, gzip.BestSpeed) // the level is valid
	n, err := io.Copy(packed, io.LimitReader(plain, maxInstanceBytes))
	if n == maxInstanceBytes {
		return fmt.Errorf("it unpacks to more than %d bytes", maxInstanceBytes)
	}
	return errors.Join(err, packed.Close(), file.Sync())
}
