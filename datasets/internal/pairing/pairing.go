// Package pairing matches the files of a labelled set to its pictures by their names.
package pairing

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Kind is one kind of file. Its pattern is a folder, or a path in which one * stands for a
// case's name. An empty pattern asks for no file.
type Kind struct {
	Name, Pattern string
	// IsText takes a folder's text files, and not its pictures.
	IsText bool
}

// Case has a path for each kind.
type Case struct {
	Name  string
	Paths []string
}

var (
	pictureExtensions = []string{".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp", ".gif", ".webp", ".pbm", ".pgm", ".ppm", ".pnm", ".npy"}
	textExtensions    = []string{".txt", ".csv", ".box"}
)

// file is a path with the name that its pattern gives it.
type file struct{ name, path string }

// Pair returns the cases, in order of name, that have exactly one file of each kind, and a
// line for whatever is left out. The first kind is the pictures. Patterns start from dir.
func Pair(dir string, kinds ...Kind) (cases []Case, unpaired []string, err error) {
	lists, strays := make([][]file, len(kinds)), []string{}
	for k, kind := range kinds {
		var others []string
		if lists[k], others, err = kind.list(dir); err != nil {
			return nil, nil, fmt.Errorf("the path %q of each %s: %w", kind.Pattern, kind.Name, err)
		}
		strays = append(strays, others...)
	}
	if err := separate(kinds, lists); err != nil {
		return nil, nil, err
	}
	shown := func(path string) string { return strings.TrimPrefix(path, dir+string(filepath.Separator)) }
	found := map[string][][]string{} // the paths of each kind, for each picture's name
	for _, picture := range lists[0] {
		found[picture.name] = make([][]string, len(kinds))
	}
	for k, list := range lists {
		for _, f := range list {
			name := f.name
			for found[name] == nil && !strings.Contains(kinds[k].Pattern, "*") && name != "" {
				name = name[:max(strings.LastIndexAny(name, "-_. "), 0)]
			}
			if found[name] == nil {
				unpaired = append(unpaired, shown(f.path)+" has no picture")
			} else {
				found[name][k] = append(found[name][k], f.path)
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(found)) {
		c, faults := Case{name, make([]string, len(kinds))}, []string{}
		for k, paths := range found[name] {
			switch {
			case len(paths) == 1:
				c.Paths[k] = paths[0]
			case len(paths) > 1:
				faults = append(faults, fmt.Sprintf("both %s and %s as its %s (a path with * says which)", shown(paths[0]), shown(paths[1]), kinds[k].Name))
			case kinds[k].Pattern != "":
				faults = append(faults, "no "+kinds[k].Name)
			}
		}
		if len(faults) == 0 {
			cases = append(cases, c)
		} else {
			unpaired = append(unpaired, shown(found[name][0][0])+" has "+strings.Join(faults, " and "))
		}
	}
	if cases == nil {
		return nil, nil, fmt.Errorf("no picture pairs by its name: %s; a * in each path marks the name that they share", strings.Join(slices.Compact([]string{unpaired[0], unpaired[len(unpaired)-1]}), ", and "))
	}
	slices.Sort(strays)
	for _, path := range slices.Compact(strays) {
		if !slices.ContainsFunc(slices.Concat(lists...), func(f file) bool { return f.path == path }) {
			unpaired = append(unpaired, shown(path)+" is not a kind of file that is read")
		}
	}
	return cases, unpaired, nil
}

// separate gives a file that two patterns match to the narrower, which leaves it the shorter name.
func separate(kinds []Kind, lists [][]file) error {
	owners, names := map[string]int{}, map[string]string{}
	for k, list := range lists {
		for _, f := range list {
			if name, taken := names[f.path]; taken && len(name) == len(f.name) {
				return fmt.Errorf("%s would be both a %s and a %s; tell them apart with a *, as in *_mask.png", f.path, kinds[owners[f.path]].Name, kinds[k].Name)
			} else if !taken || len(f.name) < len(name) {
				owners[f.path], names[f.path] = k, f.name
			}
		}
	}
	for k := range lists {
		if lists[k] = slices.DeleteFunc(lists[k], func(f file) bool { return owners[f.path] != k }); len(lists[k]) == 0 && kinds[k].Pattern != "" {
			return fmt.Errorf("the path %q holds no %s", kinds[k].Pattern, kinds[k].Name)
		}
	}
	return nil
}

// list returns the files of a kind, and the paths of a folder's other files.
func (k Kind) list(dir string) (files []file, others []string, err error) {
	if k.Pattern == "" {
		return nil, nil, nil
	} else if strings.Count(k.Pattern, "*") > 1 {
		return nil, nil, fmt.Errorf("it has %d stars, but only one can stand for the name", strings.Count(k.Pattern, "*"))
	}
	folder, prefix, rest := parts(dir, k.Pattern)
	suffix, below, _ := strings.Cut(rest, "/")
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, nil, err
	}
	extensions := pictureExtensions
	if k.IsText {
		extensions = textExtensions
	}
	for _, entry := range entries {
		name, hasPrefix := strings.CutPrefix(entry.Name(), prefix)
		name, hasSuffix := strings.CutSuffix(name, suffix)
		path := filepath.Join(folder, entry.Name(), below)
		if info, err := os.Stat(path); !hasPrefix || !hasSuffix || name == "" || entry.Name()[0] == '.' || err == nil && info.IsDir() || err != nil && below != "" {
			continue
		}
		if extension := filepath.Ext(name); rest != "" {
			files = append(files, file{name, path})
		} else if slices.Contains(extensions, strings.ToLower(extension)) {
			files = append(files, file{strings.TrimSuffix(name, extension), path})
		} else {
			others = append(others, path)
		}
	}
	return files, others, nil
}

// parts returns the folder in which a pattern's names vary, and what comes before and after a name.
func parts(dir, pattern string) (folder, prefix, rest string) {
	folder, rest, starred := strings.Cut(filepath.ToSlash(pattern), "*")
	if starred {
		folder, prefix = filepath.Split(folder)
	}
	if !filepath.IsAbs(folder) {
		folder = filepath.Join(dir, folder)
	}
	return filepath.Clean(folder), prefix, rest
}

// Exists reports whether a pattern finds a picture from dir.
func Exists(dir, pattern string) bool {
	files, _, _ := Kind{Pattern: pattern}.list(dir)
	return len(files) > 0
}

// CommonFolder returns the name of the nearest folder that holds the files of both patterns.
func CommonFolder(dir, first, second string) string {
	common, _, _ := parts(dir, first)
	other, _, _ := parts(dir, second)
	for own := filepath.Base(common); !strings.HasPrefix(other+string(filepath.Separator), common+string(filepath.Separator)); {
		if common = filepath.Dir(common); common == filepath.Dir(common) {
			return own
		}
	}
	return filepath.Base(common)
}
