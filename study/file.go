package study

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/plural"
	"github.com/lsalab/lsalab/study/internal/cluster"
	"github.com/lsalab/lsalab/study/internal/grid"
	"github.com/lsalab/lsalab/study/internal/store"
	"github.com/lsalab/lsalab/study/internal/tomltree"
)

// ReadFile reads a study file, which is TOML; docs/reference/study-files.md lists its keys. Paths
// in it start from the file's own folder. An error gives the line, and the valid
// choices for a key or a name.
func ReadFile(path string) (*Study, error) {
	file, err := readStudyFile(path)
	if err != nil {
		return nil, fmt.Errorf("study: %w", err)
	}
	s := &Study{file: file}
	root, err := tomltree.Parse([]byte(file.Text))
	if err == nil {
		err = s.fill(root, filepath.Dir(file.Path))
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

func readStudyFile(path string) (*store.StudyFile, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if task, _ := cluster.ThisTask(); task != nil && task.File != nil && task.File.Path == absolute {
		return task.File, nil
	}
	text, err := os.ReadFile(path)
	return &store.StudyFile{Path: absolute, Text: string(text)}, err
}

// keys says how to read each key of a table.
type keys map[string]func(*tomltree.Value) error

func (k keys) read(table *tomltree.Value) error {
	if table.Kind != tomltree.Table {
		return table.Errorf("%s must be a table, as in [%[1]s]", table.Key)
	}
	for _, item := range table.Items {
		read, known := k[item.Key]
		if !known {
			where := ""
			if table.Key != "" {
				where = " in [" + table.Key + "]"
			}
			return item.Errorf("unknown key %q%s; the choices are %s", item.Key, where, strings.Join(slices.Sorted(maps.Keys(k)), ", "))
		}
		if err := read(item); err != nil {
			return err
		}
	}
	return nil
}

// into reads one value, which cannot be negative.
func into[T any](target *T) func(*tomltree.Value) error {
	return func(v *tomltree.Value) error {
		if v.Kind == tomltree.List || v.Kind == tomltree.Table {
			return v.Errorf("%s takes one value, not %s", v.Key, v.Kind)
		}
		value, err := grid.Parse(reflect.TypeFor[T](), v.Text)
		if err == nil && (value.CanInt() && value.Int() < 0 || value.CanFloat() && value.Float() < 0) {
			err = errors.New("it cannot be negative")
		}
		if err != nil {
			return v.Errorf("%s: %w", v.Key, err)
		}
		reflect.ValueOf(target).Elem().Set(value)
		return nil
	}
}

// each reads the items of a list, or one value.
func each[T any](use func(item T) error) func(*tomltree.Value) error {
	return func(list *tomltree.Value) error {
		for _, v := range list.Each() {
			var item T
			if err := into(&item)(v); err != nil {
				return err
			}
			if err := use(item); err != nil {
				return v.Errorf("%w", err)
			}
		}
		return nil
	}
}

func (s *Study) fill(root *tomltree.Value, dir string) error {
	version := store.Version
	if stated := root.Get("version"); stated != nil && into(&version)(stated) == nil && version > store.Version {
		return stated.Errorf("version %d: %w", version, store.ErrNewer)
	}
	if sets := root.Get("labelled"); sets != nil {
		if err := s.readLabelled(sets, dir, root.Get("tune") != nil); err != nil {
			return err
		}
	}
	if tune := root.Get("tune"); tune != nil { // It says whether a method can have a range.
		if err := s.readTune(tune, dir); err != nil {
			return err
		}
	}
	err := keys{
		"version": into(&version), "folder": into(&s.Folder), "workers": into(&s.Workers),
		"instances": instancesInto(&s.Instances, dir), "tune": readElsewhere, "labelled": readElsewhere,
		"methods": s.readMethods, "seeds": s.readSeeds,
		"start": into(&s.Settings.Start), "time_limit": into(&s.Settings.TimeLimit), "max_steps": into(&s.Settings.MaxSteps),
		"max_cuts": into(&s.Settings.MaxCuts), "threads": into(&s.Settings.Threads), "keep_labels": into(&s.Settings.KeepLabels), "no_trace": into(&s.Settings.NoTrace),
		"certify": into(&s.Certify), "budgets": each(s.addBudget),
		"grid": readElsewhere, "table": s.readTable, "slurm": s.readSlurm,
	}.read(root)
	if err != nil {
		return err
	}
	if s.Folder == "" || len(s.Instances) == 0 || len(s.Methods) == 0 {
		return fmt.Errorf("a study needs a folder, instances and methods, but this has folder = %q, %s and %s",
			s.Folder, plural.Count(len(s.Instances), "instance"), plural.Count(len(s.Methods), "method"))
	}
	if !filepath.IsAbs(s.Folder) {
		s.Folder = filepath.Join(dir, s.Folder)
	}
	if axes := root.Get("grid"); axes != nil { // It can be checked only once the methods are known.
		return s.readGrid(axes)
	}
	return nil
}

func readElsewhere(*tomltree.Value) error { return nil }

// instancesInto reads patterns, or a table of them by the name of their set.
func instancesInto(refs *[]datasets.Ref, dir string) func(*tomltree.Value) error {
	return func(v *tomltree.Value) error {
		sets := v.Items
		if v.Kind != tomltree.Table {
			sets = []*tomltree.Value{v}
		}
		for _, set := range sets {
			var patterns []string
			err := each(func(pattern string) error {
				patterns = append(patterns, pattern)
				return firstError(datasets.SelectIn(dir, pattern))
			})(set)
			if err != nil {
				return err
			}
			members := datasets.SelectIn(dir, patterns...)
			if v.Kind == tomltree.Table {
				members = datasets.InSet(set.Key, members...)
			}
			*refs = append(*refs, members...)
		}
		return nil
	}
}

func (s *Study) readTune(table *tomltree.Value, dir string) error {
	t := &s.Tuning
	err := keys{
		"instances": instancesInto(&t.Instances, dir), "budget": into(&t.Budget),
		"metric": into(&t.Metric), "higher_is_better": into(&t.HigherIsBetter), "allow_overlap": into(&t.AllowOverlap),
	}.read(table)
	if err != nil {
		return err
	}
	if len(t.Instances) == 0 {
		return table.Errorf("[tune] needs the training instances, or a split in [labelled]")
	}
	if err := s.score().Check(maps.Keys(s.Metrics)); err != nil {
		return table.Get("metric").Errorf("%w", err)
	}
	return nil
}

func firstError(refs []datasets.Ref) error {
	for _, ref := range refs {
		if err := ref.Err(); err != nil {
			return err
		}
	}
	return nil
}

func (s *Study) readSeeds(list *tomltree.Value) error {
	if list.Kind != tomltree.List || len(list.Items) == 0 {
		return list.Errorf("seeds must list the seeds, as in [0, 1, 2]")
	}
	seen := map[uint64]bool{}
	return each(func(seed uint64) error {
		if seen[seed] {
			return fmt.Errorf("the seed %d is given twice", seed)
		}
		s.Seeds, seen[seed] = append(s.Seeds, seed), true
		return nil
	})(list)
}

func (s *Study) readTable(table *tomltree.Value) error {
	var o tableOptions
	var tolerance float64
	var paper bool
	if err := (keys{"caption": into(&o.Caption), "tolerance": into(&tolerance), "best_known": into(&o.BestKnown), "quote_paper": into(&paper)}).read(table); err != nil {
		return err
	}
	if paper {
		o.Quoted = PaperTable1()
	}
	if s.TableOptions = []TableOption{{func(to *tableOptions) { *to = o }}}; table.Get("tolerance") != nil {
		s.TableOptions = append(s.TableOptions, Tolerance(tolerance))
	}
	return nil
}

func (s *Study) readSlurm(table *tomltree.Value) error {
	o := &s.Slurm
	readers := keys{
		"partition": into(&o.Partition), "account": into(&o.Account), "time": into(&o.Time), "memory": into(&o.Memory),
		"max_concurrent": into(&o.MaxConcurrent), "runs_per_task": into(&o.RunsPerTask),
		"options": each(func(option string) error {
			o.Options = append(o.Options, option)
			return nil
		}),
	}
	for key, read := range readers {
		readers[key] = func(v *tomltree.Value) error {
			if err := read(v); err != nil {
				return err
			}
			if err := o.options().Check(); err != nil {
				return v.Errorf("%w", err)
			}
			return nil
		}
	}
	return readers.read(table)
}
