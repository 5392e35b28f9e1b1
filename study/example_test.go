package study_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study"
)

// Is LSA-AUX better when it draws a new order of the variables at each step?
func Example() {
	runs, err := study.Run(context.Background(), datasets.Select("synthetic/deconvolution-0.1_32x32_seed{0..7}"),
		study.Named("redrawn", lsa.Auxiliary{Bound: lsa.Permutation{}}),
		study.Named("fixed", lsa.Auxiliary{Bound: lsa.Permutation{Fixed: true}}))
	if err != nil {
		log.Fatal(err)
	}
	c, err := runs.Compare("redrawn", "fixed")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(runs)
	fmt.Printf("%d wins, %d ties, %d losses, p = %.3f\n", c.Wins, c.Ties, c.Losses, c.P)
	// Output:
	// 16 of 16 runs done
	// 8 wins, 0 ties, 0 losses, p = 0.008
}

// A study with a folder does only the runs that it lacks, and can check those that it has.
func ExampleStudy() {
	folder, err := os.MkdirTemp("", "study")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(folder)
	ctx := context.Background()
	s := study.Study{
		Instances: datasets.Select("synthetic/spinglass_8x8_seed{0..2}"),
		Methods:   []lsa.Method{lsa.TrustRegion{}},
		Seeds:     study.Seeds(2),
		Settings:  lsa.Settings{Start: lsa.Random, MaxCuts: 20},
		Folder:    folder,
	}
	fmt.Println(s.Run(ctx))
	s.Methods = append(s.Methods, lsa.Auxiliary{})
	fmt.Println(s.Load(ctx))
	fmt.Println(s.Run(ctx))
	if status, err := s.Verify(ctx); err == nil {
		fmt.Println(status.Count(study.Replayed), "replayed")
	}
	// Output:
	// 6 of 6 runs done <nil>
	// 6 of 12 runs done, 6 missing <nil>
	// 12 of 12 runs done <nil>
	// 12 replayed
}

func ExampleReadFile() {
	s, err := study.ReadFile(filepath.Join("testdata", "v1", "study.toml"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Seeds, s.Methods[0].Name())
	// Output: [7] lsa-aux
}

// Each prior is tried at two weights, on the energy that it gives the instance's picture.
func ExampleVary_energy() {
	grid := study.Grid(lsa.Auxiliary{}, study.Vary("energy.prior", "length", "curvature"), study.Vary("energy.weight", 0.1, 1))
	runs, err := study.Run(context.Background(), datasets.Select("synthetic/vessels-repulsion_49x30"), grid)
	if err != nil {
		log.Fatal(err)
	}
	for _, run := range runs.Records {
		fmt.Println(run.Model)
	}
	// Output:
	// mixtures + length(weight=0.1)
	// mixtures + length(weight=1)
	// mixtures + curvature(weight=0.1)
	// mixtures + curvature(weight=1)
}

func ExampleGrid() {
	grid := study.Grid(lsa.TrustRegion{}, study.Vary("alpha", 2, 4), study.Vary("distance", "hamming", "euclidean"))
	runs, err := study.Run(context.Background(), datasets.Select("synthetic/disc_20x20"), grid)
	if err != nil {
		log.Fatal(err)
	}
	frame := runs.Frame()
	fmt.Println(frame.Col("alpha").Float(), frame.Col("distance").Records())
	// Output: [2 2 4 4] [hamming euclidean hamming euclidean]
}

// The winner of a search on four instances runs on two others, and not on those four.
func ExampleStudy_Tune() {
	s := study.Study{
		Instances: datasets.Select("synthetic/deconvolution-0.1_16x16_seed{4..5}"),
		Methods:   []lsa.Method{study.Grid(lsa.Auxiliary{}, study.Vary("bound", "half", "permutation"))},
		Tuning:    study.Tuning{Instances: datasets.Select("synthetic/deconvolution-0.1_16x16_seed{0..3}")},
	}
	tuned, err := s.Tune(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(tuned.Settings["lsa-aux"], tuned.Runs)
	fmt.Println(study.Run(context.Background(), s.Instances, tuned.Methods...))
	_, err = study.Run(context.Background(), s.Tuning.Instances, tuned.Methods...)
	fmt.Printf("%.27v\n", err)
	// Output:
	// map[bound:permutation] 8 of 8 runs done
	// 2 of 2 runs done <nil>
	// study: lsa-aux was tuned on
}
