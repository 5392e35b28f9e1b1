package main

import (
	_ "embed"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// labelledSums lists the files of the labelled sets, as sha256sum prints them.
//
//go:embed labelled.sha256
var labelledSums string

const (
	berkeley    = "BIDS/BSDS500/a04b7c6c3a9f0ace74bf205c72a43d32e1c72722/BSDS500/data/images"
	interactive = "flandrade/dataset-interactive-algorithms/dc6bd3de8a2ec3bfc48542b5dfd3c76e2d31fcdd"
	medScribble = "halleewong/ScribblePrompt/182c44975f77749b559974ce8db558c8bde57788/MedScribble/OCTA500/OCTA_6M"
)

// berkeleyTraining are the photographs that are published under train, and not val.
var berkeleyTraining = []string{"153077.jpg", "181079.jpg", "388016.jpg"}

// labelledSets has the terms and credit of each set, by its folder.
var labelledSets = []struct{ folder, terms string }{
	{"grabcut", `The photographs are from the Berkeley segmentation set (Martin et al.), and are for non-commercial research only.
The masks are by Rother, Kolmogorov and Blake.
The strokes are by Gulshan et al., and by Andrade and Carrera (2015), who ask for a citation.
`},
	{"octa", `The pictures and masks are from OCTA-500, under CC BY 4.0.
The strokes are from MedScribble (Wong et al.).
`},
}

const termsFile = "TERMS.md"

func labelledFiles() (files []pinnedFile) {
	for line := range strings.Lines(labelledSums) {
		sum, name, _ := strings.Cut(strings.TrimSpace(line), "  ")
		set, _, _ := strings.Cut(name, "/")
		file, folder := pinnedFile{name: name, sha256: sum, credit: "see " + path.Join(set, termsFile)}, path.Base(path.Dir(name))
		switch {
		case set == "octa":
			file.address = medScribble + "/" + folder
		case folder != "images":
			file.address = interactive + "/" + folder
		case slices.Contains(berkeleyTraining, path.Base(name)):
			file.address = berkeley + "/train"
		default:
			file.address = berkeley + "/val"
		}
		files = append(files, file)
	}
	return files
}

// stateTerms prints each set's terms, and leaves them beside its files.
func stateTerms(dir string, stdout io.Writer) error {
	for _, set := range labelledSets {
		fmt.Fprintf(stdout, "\n%s:\n%s", set.folder, set.terms)
		folder := filepath.Join(dir, set.folder)
		if kept, _ := os.ReadFile(filepath.Join(folder, termsFile)); string(kept) == set.terms {
			continue
		}
		if err := os.MkdirAll(folder, 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(folder, termsFile), []byte(set.terms), 0o666); err != nil {
			return err
		}
	}
	return nil
}
