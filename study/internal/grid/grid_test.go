package grid

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/list"
)

func labels(t *testing.T, d Design) string {
	t.Helper()
	variants, err := d.Variants()
	if err != nil {
		return err.Error()
	}
	return strings.Join(list.Map(variants, func(v Variant) string { return v.Label }), "; ")
}

func TestAnAxisOfTheStudyGoesToTheMethodsThatTakeIt(t *testing.T) {
	own := Over(lsa.TrustRegion{}, Vary("alpha", 9))
	d := Design{Methods: []lsa.Method{lsa.TrustRegion{}, lsa.Auxiliary{}, Named("own", own)}, Grid: []Axis{Vary("alpha", 2, 3)}}
	if got := labels(t, d); got != "lsa-tr (alpha=2); lsa-tr (alpha=3); lsa-aux; own" {
		t.Error(got)
	}
	d.Methods = d.Methods[1:2]
	if got := labels(t, d); !strings.HasPrefix(got, `no method takes the axis "alpha"`) {
		t.Error(got)
	}
	if d.Partial = true; labels(t, d) != "lsa-aux" {
		t.Error(labels(t, d))
	}
}

// The text is that of release 0.2, in which these types were package study's.
func TestAWinnerInsideAChainKeepsItsIdentity(t *testing.T) {
	space, _ := SpaceOf(Over(lsa.TrustRegion{}, Vary("alpha", 2, 3)))
	winner, _ := space.Sample(1)[0].Winner([]string{"hash"})
	variants, _ := (&Design{Methods: []lsa.Method{lsa.Chain{winner}}}).Variants()
	const want = `lsa.Chain([study.entry{Method: lsa.TrustRegion{Alpha: 3}, name: "lsa-tr", axes: [study.Axis{key: "alpha", ` +
		`values: [study.axisValue{label: "3", storedLabel: "3", make: func}], labelled: true, applied: true}], tunedOn: ["hash"]}])`
	if got, _, _ := strings.Cut(variants[0].Settings, "; "); got != want {
		t.Error(got)
	}
}

func TestASampleHasEachPointOnce(t *testing.T) {
	space, err := SpaceOf(Over(lsa.Auxiliary{}, Range("patience", 0.5, 3.5, false), Vary("bound", "half", "growth")))
	if err != nil {
		t.Fatal(err)
	}
	points := list.Distinct(space.Sample(100), func(p Point) string { return fmt.Sprint(p.Settings()) })
	if space.Size() != 6 || len(points) != 6 || len(space.Sample(100)) != 6 {
		t.Errorf("%d points: %v", space.Size(), points)
	}
	// 5 is 101, 12 and 10 in the bases 2, 3 and 5.
	if got := fmt.Sprintf("%.6f", halton(5, 3)); got != fmt.Sprintf("%.6f", []float64{5.0 / 8, 7.0 / 9, 1.0 / 25}) {
		t.Errorf("the fifth point is %s", got)
	}
}
