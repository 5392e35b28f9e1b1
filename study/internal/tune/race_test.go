package tune

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/exactjson"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/grid"
	"github.com/lsalab/lsalab/study/internal/plan"
	"github.com/lsalab/lsalab/study/internal/store"
)

// The runs are made up: the cost is the distance of alpha from 3.
func TestTheRaceKeepsTheBestAndHalvesTheRest(t *testing.T) {
	spec := plan.Spec{Instances: datasets.Select("synthetic/spinglass_6x6_seed{0..15}")}
	spec.Methods = []lsa.Method{lsa.Auxiliary{}, grid.Over(lsa.TrustRegion{}, grid.Vary("alpha", 2, 3, 4.5, 5, 6, 7, 8, 9))}
	for score, want := range map[Score]string{{"energy", false}: "[alpha=3]", {"energy", true}: "[alpha=9]"} {
		r, err := New(spec, 64, score)
		if err != nil {
			t.Fatal(err)
		}
		var added []int
		err = r.rounds(func(jobs []*plan.Job) error {
			for _, j := range jobs {
				alpha, _ := strconv.ParseFloat(strings.Trim(j.Variant.Label, "lsa-tr (ph=)"), 64)
				j.Run = &store.Summary{Energy: exactjson.Float(math.Abs(alpha - 3))}
			}
			added = append(added, len(jobs))
			return nil
		})
		if got := fmt.Sprint(added, r.Searches[0].Best().Settings(), err); got != "[32 16 16] "+want+" <nil>" {
			t.Error(got)
		}
	}
}
