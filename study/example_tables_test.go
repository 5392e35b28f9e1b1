package study_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study"
)

func ExampleRuns_Pivot() {
	runs, err := study.Run(context.Background(), datasets.Select("synthetic/{deconvolution-0.1,spinglass}_24x24_seed{0..3}"),
		lsa.Auxiliary{}, lsa.Auxiliary{Bound: lsa.Permutation{}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(runs.Pivot(study.Of("rank"), study.By("set")).Rename("spinglass", "spin glass").Digits(1).WithoutNotes())
	// Output:
	//                     Rank
	// Method     deconvolution  spin glass
	// LSA-AUX              2.0         2.0
	// LSA-AUX-P            1.0         1.0
}

// certified are the runs of the manual's page on analysis.
func certified() *study.Runs {
	runs, err := study.Study{
		Instances: datasets.Select("synthetic/disc_20x20_seed{0..9}"),
		Methods:   []lsa.Method{lsa.Auxiliary{}, lsa.Auxiliary{Bound: lsa.Permutation{}}, lsa.TrustRegion{}},
		Settings:  lsa.Settings{Budgets: []lsa.Budget{{Cuts: 5}}},
		Certify:   time.Minute,
	}.Run(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	return runs
}

func ExampleRuns_Gaps() {
	fmt.Print(certified().Gaps())
	// Output:
	// Method     Mean gap  Worst gap  Optimal
	// LSA-AUX       47.25      87.07     0/10
	// LSA-AUX-P      2.77       5.47     0/10
	// LSA-TR         0.93       6.13     6/10
	//
	// Over 10 synthetic instances. Gap: the energy less the proven optimum.
	// Optimal: the runs within 0.01 of the optimum, which is proven on 10 of 10 instances.
}

func ExampleRuns_AtCuts() {
	early, err := certified().AtCuts(5)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(early.Pivot(study.Of("gap_to_best", "iou")))
	// Output:
	// Method      Gap    IoU
	// LSA-AUX    47.2  0.392
	// LSA-AUX-P   8.2  0.875
	// LSA-TR     84.6  0.084
	//
	// Means over 10 synthetic instances, read at 5 cuts.
	// Gap: the energy less the proven optimum.
}

func ExampleRuns_Against() {
	fmt.Print(certified().Against("lsa-aux").WithoutNotes())
	// Output:
	// Method      W/T/L  Difference      r      p
	// LSA-AUX-P  10/0/0       -44.5  -1.00  0.004
	// LSA-TR     10/0/0       -46.3  -1.00  0.004
}
