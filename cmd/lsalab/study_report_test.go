package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const twoSetStudy = `folder = "out"
instances = ["synthetic/spinglass_6x6_seed{0..2}", "synthetic/disc_16x16_seed{0..2}"]
methods = ["lsa-aux", { name = "lsa-aux-p", label = "<script>" }, { name = "lsa-tr", alpha = [2, 4] }]
`

func TestStudyTablesBySetAndAReport(t *testing.T) {
	file := tempFile(t, "s.toml", twoSetStudy)
	out := filepath.Join(filepath.Dir(file), "report.html")
	studySays(t, 1, "nothing to report", "report", file, "--out", out)
	studySays(t, 0, "Mean cuts", "run", file)
	studySays(t, 0, ",settings,set,gap_to_best,rank,", "runs", file)
	studySays(t, 0, "\nspinglass\nLSA-AUX ", "table", file, "--by", "set")
	studySays(t, 0, "W/T/L", "table", file, "--against", "lsa-aux", "--by", "set", "--of", "gap_share")
	studySays(t, 0, "read at 2 cuts", "table", file, "--pivot", "--of", "rank,median(cuts)", "--at-cuts", "2")
	studySays(t, 0, "critical_difference", "table", file, "--friedman", "--format", "csv")
	studySays(t, 0, "Effect", "table", file, "--effects")
	studySays(t, 1, `no key "sets"; the choices are`, "table", file, "--by", "sets")
	studySays(t, 1, `no method has the label "lsa-tr"`, "report", file, "--out", out, "--against", "lsa-tr")
	studySays(t, 1, `Baseline: no method has the label "nope"`, "table", file, "--baseline", "nope")
	studySays(t, 1, "Gaps cannot use the option Of", "table", file, "--gaps", "--of", "iou")
	studySays(t, 0, "proven on 0 of 6", "table", file, "--references")
	studySays(t, 2, "would replace the study file", "report", file, "--out", file)

	studySays(t, 0, "Effect</th>", "report", file, "--out", "-", "--by", "alpha")
	studySays(t, 0, "", "report", file, "--out", out)
	data, err := os.ReadFile(out)
	if err != nil {
		t.Fatal(err)
	}
	page := string(data)
	for _, want := range []string{"24 of 24 runs done", "W/T/L", "IoU", "Main effects", "&lt;script&gt;", "lsa.TrustRegion", "alpha = [2, 4]", "<dt>lsalab</dt>"} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	if n := strings.Count(page, `src="data:image/svg`); n != 4 {
		t.Errorf("the page has %d figures, want 4", n)
	}
	if fault := regexp.MustCompile(`<script|Not shown.*|(src|href)="[^d].*`).FindString(page); fault != "" {
		t.Errorf("the page has %.200s", fault)
	}
}

func TestAReportKeepsUnlikeEnergiesApart(t *testing.T) {
	file := tempFile(t, "s.toml", `folder = "out"
instances = ["synthetic/disc_14x14_seed{0,1}"]
methods = ["lsa-aux", "lsa-tr"]
grid = { "energy.prior" = ["length", "curvature"] }
`)
	out := filepath.Join(filepath.Dir(file), "report.html")
	studySays(t, 0, "Mean IoU", "run", file)
	studySays(t, 1, "different energies", "table", file, "--gaps")
	studySays(t, 0, "", "report", file, "--out", out)
	data, err := os.ReadFile(out)
	if page := string(data); err != nil || strings.Contains(page, "Not shown") || !strings.Contains(page, "the mean difference in IoU") {
		t.Errorf("%v: %s", err, regexp.MustCompile("Not shown.*").FindString(page))
	}
}

func TestAReportSaysWhatWasTunedAndProven(t *testing.T) {
	file := tempFile(t, "s.toml", `folder = "out"
certify = "1m"
instances = ["synthetic/spinglass_5x5_seed{0,1}"]
methods = ["lsa-aux", { name = "lsa-tr", alpha = [2, 4] }]
[tune]
instances = ["synthetic/spinglass_5x5_seed{7..9}"]
`)
	studySays(t, 0, "Optimal", "run", file)
	for _, source := range []string{file, filepath.Join(filepath.Dir(file), "out")} {
		for _, want := range []string{"the settings of LSA-TR were chosen on 3 training instances", "spinglass_5x5_seed9", "proven on 2 of 2"} {
			studySays(t, 0, want, "report", source, "--out", "-")
		}
	}
}
