package plan

import (
	"strconv"
	"testing"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/store"
)

func TestEachWorkerGetsAnInstanceOfItsOwnAndThenHelpsWithTheLongest(t *testing.T) {
	var jobs []*Job
	for name, runs := range []int{2, 5, 1} {
		inst := &Instance{Instance: store.Instance{Name: strconv.Itoa(name)}}
		for range runs {
			jobs = append(jobs, &Job{Instance: inst})
		}
	}
	q, order := newQueue(jobs), ""
	var last [2]*batch
	for turn := 0; ; turn++ {
		j, b := q.next(last[turn%2])
		if j == nil {
			break
		}
		last[turn%2], order = b, order+j.Instance.Name
	}
	if order != "01012111" {
		t.Error(order)
	}
}

func TestAPlanDoesOnlyWhatItsFolderLacks(t *testing.T) {
	spec := Spec{Instances: datasets.Select("synthetic/spinglass_6x6"), Folder: t.TempDir(), Quiet: true}
	spec.Methods = []lsa.Method{lsa.Auxiliary{}, lsa.TrustRegion{}}
	for _, c := range []struct{ seeds, outstanding int }{{1, 2}, {3, 4}, {2, 0}} {
		spec.Seeds = []uint64{0, 1, 2}[:c.seeds]
		p, err := New(spec)
		if err == nil {
			err = p.Begin(t.Context())
		}
		if err != nil || len(p.Outstanding()) != c.outstanding {
			t.Fatalf("%d seeds leave %v: %v", c.seeds, p.Outstanding(), err)
		}
		if err := p.Execute(t.Context(), p.Outstanding()); err != nil || list.Count(p.All(), (*Job).Done) != 2*c.seeds {
			t.Fatalf("%v are outstanding: %v", p.Outstanding(), err)
		}
	}
}
