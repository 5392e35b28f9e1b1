package study_test

import (
	"os"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/study"
)

// Release 0.2 wrote testdata/released-0.2. Never write it again.
func TestTheSettingsTextOfTheSecondReleaseStays(t *testing.T) {
	want := strings.Split(string(must(os.ReadFile("testdata/released-0.2/settings.txt"))), "\n")
	got := strings.Split(secondReleaseSettings(t.Context(), t.TempDir()), "\n")
	if len(got) != len(want) {
		t.Fatalf("%d lines, want %d", len(got), len(want))
	}
	for i := range want {
		wantEqual(t, got[i], want[i])
	}
}

func TestRunsOfTheSecondReleaseAreReusedAndRepeat(t *testing.T) {
	s := secondReleaseStudy()
	s.Quiet = true
	fresh := must(s.Run(t.Context()))
	s.Folder = t.TempDir()
	check(os.CopyFS(s.Folder, os.DirFS("testdata/released-0.2/methods")))
	stored := must(study.Open(s.Folder))
	resumed := must(s.Run(t.Context()))
	if len(stored.Records) != len(fresh.Records) || len(resumed.Records) != len(fresh.Records) {
		t.Fatalf("stored: %v; resumed: %v; fresh: %v", stored, resumed, fresh)
	}
	for i, r := range resumed.Records {
		if !r.Finished.Equal(stored.Records[i].Finished) {
			t.Errorf("%s ran again", r.Label)
		}
		now := fresh.Records[i]
		if r.Failed() && now.Failed() {
			continue
		}
		if now.Energy != r.Energy || now.Cuts != r.Cuts || must(r.Result()).Energy != r.Energy {
			t.Errorf("%s ends at %v after %d cuts, and ended at %v after %d", r.Label, now.Energy, now.Cuts, r.Energy, r.Cuts)
		}
	}
}
