package study_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/latextest"
	"github.com/lsalab/lsalab/study"
)

func TestEditsOfATable(t *testing.T) {
	runs := twoSets()
	plain := runs.Pivot(study.By("set"), study.Caption("Gap at beta 5%."))
	before := plain.String()
	table := plain.Beside(runs.Pivot(study.Of("rank", "seconds"))).Columns("Rank", "large", "small").
		Rename("small", "Discs", "A", "Ours").Group("All", "Rank").Digits(1, "Gap").Highlight(2).NotesInCaption().RawLaTeX("beta", `$\beta$`)
	table.Label, table.Wide = "tab:gaps", true
	wantIn(t, written(table.LaTeX), `\begin{table*}`, `\caption{Gap at $\beta$ 5\%. Means over 4 instances`, `\label{tab:gaps}`,
		`\multicolumn{2}{c@{}}{Gap}`, `Method & Rank & large & Discs \\`, `Ours & \textbf{1.88} & \underline{300.0} & \textbf{0.5} \\`)
	wantIn(t, written(table.HTML), "Gap at beta 5%.", "<u>300.0</u>", `colspan="2"`)
	wantIn(t, table.Highlight(0).Transpose().String(), "Ours     B      C\n", "Gap\nlarge  300.0   0.0  300.0\n")
	wantEqual(t, boldIn(table.Highlight(0)), "[]")
	wantIn(t, written(plain.WithoutNotes().LaTeX), "% Means over 4 instances")
	wantEqual(t, strings.Contains(plain.WithoutNotes().String(), "Means over"), "false")
	wantEqual(t, plain.String(), before)
	table.Label = `x}\input{y`
	wantIn(t, fmt.Sprint(table.LaTeX(new(strings.Builder))), "may have only letters")
}

// paperRuns has five methods on four sets, with names and energies as long as the real ones.
func paperRuns() *study.Runs {
	runs := new(study.Runs)
	for s, set := range []string{"dtf-chinesechar", "deconvolution", "vessels-curvature", "vessels-repulsion"} {
		for k := range 8 * 5 * 2 {
			i, m := k/10, k/2%5
			name := []string{"lsa-tr", "lsa-aux", "lsa-aux-p", "truncation", "lsa-fusion"}[m]
			runs.Records = append(runs.Records, study.Record{
				Instance: fmt.Sprint(set, "/", i), Set: set, Method: name, Label: name, Seed: uint64(k % 2), Cuts: 3 + 40*m, Elapsed: 1e6 << (3 * m),
				Energy: []float64{-49550.1, 150, 9000, -10}[s] + float64(m*(7+i)+k*k%11)*[]float64{1.1, 0.01, 3.3, 0.1}[s], BestKnown: nan, LowerBound: -6e4,
			})
		}
	}
	return runs
}

func TestTheStockTablesFitAColumn(t *testing.T) {
	runs, bySet := paperRuns().With(study.Caption("A table."), study.Baseline("lsa-aux")), study.By("set")
	var body strings.Builder
	for _, table := range []*study.Table{
		runs.Table(), runs.Table(bySet), runs.Table(study.Quote(study.PaperTable1()...)), runs.Gaps(), runs.Gaps(bySet), runs.Spread(bySet),
		must(runs.Compare("lsa-aux-p", "lsa-fusion")).Table(), must(runs.Compare("lsa-tr", "lsa-aux", bySet)).Table(),
		runs.Against("lsa-aux"), runs.Against("lsa-aux", bySet), must(runs.Friedman(bySet)).Table(), gridRuns().Effects(),
		runs.Pivot(bySet, study.Significance(0.5)).Highlight(2), runs.Pivot(bySet, study.Of("energy")), runs.Pivot(bySet).Transpose(),
		runs.Pivot(bySet, study.Of("gap_share", "cuts")), runs.Pivot(bySet, study.PlusMinus(study.StandardError)),
	} {
		if err := table.CheckWidth(); err != nil {
			t.Errorf("%v\n%v", err, table)
		}
		body.WriteString(written(table.LaTeX) + "\n\\newpage\n")
	}
	if log := latextest.Compile(t, t.TempDir(), "", body.String()); strings.Contains(log, "Overfull") {
		t.Error(log)
	}
}

func TestATableThatPassesFitsUnderAnyClass(t *testing.T) {
	runs := paperRuns()
	var body strings.Builder
	for _, table := range []*study.Table{runs.Table(), runs.Pivot(study.By("set"), study.Of("energy", "cuts")), runs.Against("lsa-aux")} {
		for table.Width = 150; table.Width < 490; table.Width += 13 {
			if table.CheckWidth() == nil {
				fmt.Fprintf(&body, "\\noindent\\begin{minipage}{%gpt}\n%s\\end{minipage}\\par\n", table.Width, written(table.WithoutNotes().LaTeX))
			}
		}
	}
	wantIn(t, body.String(), "{8}{9.5}", "{9}{11}", "{10}{12}")
	for class, sizes := range map[string]string{
		"NeurIPS and LNCS": `\let\footnotesize\small`,
		"12 pt":            `\makeatletter\def\@ptsize{2}\let\small\relax\let\footnotesize\relax\input{size12.clo}\makeatother`,
	} {
		if log := latextest.Compile(t, t.TempDir(), sizes+`\textwidth=496pt`, `\onecolumn `+body.String()); strings.Contains(log, `Overfull \hbox`) {
			t.Errorf("%s:\n%s", class, log)
		}
	}
}

func TestATableThatCannotFitSaysSo(t *testing.T) {
	table := paperRuns().Pivot(study.By("set"), study.Of("energy", "gap_to_best", "seconds"), study.PlusMinus(study.SD))
	wantIn(t, fmt.Sprint(table.CheckWidth()), "but has 237 pt")
	wantIn(t, latextest.Compile(t, t.TempDir(), "", written(table.LaTeX)), "lsalab Warning: the table needs", `Overfull \hbox`)
	if table.Wide = true; table.CheckWidth() != nil {
		t.Error(table.CheckWidth())
	}
}
