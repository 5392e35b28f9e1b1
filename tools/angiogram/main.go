// Command angiogram builds the angiogram's two energies, and writes them into the data folder
// under the names that the files in studies/ use. scripts/fetch_data.sh gets the picture.
package main

import (
	"fmt"
	"log"
	"path/filepath"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/format"
)

var builders = map[string]datasets.Builder[*lsa.Energy]{
	"curvature-angiogram-19_196_120.h5.gz": vision.AngiogramCurvature(19),
	"repulsion-angiogram_196_120.h5.gz":    vision.Repulsion{Foreground: new(0.6), Background: new(0.4)},
}

func main() {
	log.SetFlags(0)
	dir, err := datasets.Dir()
	if err == nil {
		err = writeEnergies(filepath.Join(dir, "vision"))
	}
	if err != nil {
		log.Fatal(err)
	}
}

func writeEnergies(dir string) error {
	img, err := vision.ReadImage(filepath.Join(dir, "Stenosis2_Cropped.bmp"))
	if err != nil {
		return fmt.Errorf("%w; scripts/fetch_data.sh gets the angiogram", err)
	}
	for name, builder := range builders {
		e, err := builder.Build(img)
		if err != nil {
			return err
		}
		path := filepath.Join(dir, name)
		if _, err := format.WriteFile(path, &format.Problem{Model: e}, nil); err != nil {
			return err
		}
		fmt.Println("wrote", path)
	}
	return nil
}
