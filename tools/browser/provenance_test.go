package browser

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func wantIn(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in\n%s", part, text)
		}
	}
}

func wantNoWarning(t testing.TB, shown []string) {
	t.Helper()
	if all := strings.Join(shown, "\n"); strings.Contains(all, "Warning") || strings.Contains(all, "exit status") {
		t.Errorf("sound cells show\n%s", all)
	}
}

// TestANumberBelongsToTheCodeBesideIt is one user's sitting, in which no edit is saved unless it says so.
func TestANumberBelongsToTheCodeBesideIt(t *testing.T) {
	l := startLab(t)
	l.write(t, "paper.ipynb", "bound", "study", "export")
	p := newPage(t)
	l.open(p, "paper.ipynb")
	exported := func() string {
		return string(read(t, filepath.Join(l.folder, "paper/gaps.tex"))) + string(read(t, filepath.Join(l.folder, "paper/direct.tex")))
	}
	wantNoWarning(t, p.runAll())
	good, bound := exported(), cellText(t, "bound")
	wantIn(t, good, `% Exported from "paper.ipynb"`)
	wantKept := func(when string) {
		t.Helper()
		if exported() != good {
			t.Fatalf("%s replaced the exports with\n%s", when, exported())
		}
	}

	for _, c := range []struct{ old, new, doubt string }{
		{"0.25", "0.75 +", "old eager, whose cell did not compile"},
		{"eager", "keen", "old eager, which is no longer in the notebook"},
	} {
		p.setCell(0, strings.Replace(bound, c.old, c.new, 1))
		shown := p.runAll()
		wantIn(t, shown[1], "Warning", c.doubt, "direct.tex is kept")
		wantIn(t, shown[2], "Warning", c.doubt, "gaps.tex is kept")
		wantKept(c.new)
	}
	p.setCell(0, strings.Replace(bound, "0.25", "0.75", 1))
	wantNoWarning(t, p.runAll())
	good = exported()

	p.command("docmanager:save", "")
	must(t, os.WriteFile(filepath.Join(l.folder, "paper-Copy1.ipynb"), read(t, filepath.Join(l.folder, "paper.ipynb")), 0o600))
	p.show("paper-Copy1.ipynb")
	p.setCell(0, bound)
	wantIn(t, p.runAll()[2], "gaps.tex is kept, since paper.ipynb exported it")
	wantKept("a duplicate")

	checkNewNotebooks(p, bound)

	p.show("paper.ipynb")
	slow := filepath.Join(l.folder, "slow")
	must(t, os.WriteFile(slow, nil, 0o600))
	p.runCell(1)
	p.await(output(1) + ".includes('still solving')")
	p.command("notebook:interrupt-kernel", "")
	wantIn(t, p.outputs()[1], "1 of 2 runs", "keeps its finished value", "direct.tex is kept")
	wantKept("an interrupted rerun")
	must(t, os.Remove(slow))
	p.runCell(2)
	wantIn(t, p.outputs()[2], "2 of 2 runs done", "the last finished value")
}

// checkNewNotebooks makes two, whose kernels both start as those of Untitled.ipynb.
func checkNewNotebooks(p page, imports string) {
	const (
		saving = `%%
inst := cell.Must(datasets.Open("synthetic/spinglass_8x8"))
cell.Check(study.Save("first", cell.Must(lsa.Minimize(cell.Context(), inst.Model, lsa.TrustRegion{}, nil))))`
		loading = "\n%%\nfmt.Println(cell.Must(study.LoadResult(\"first\")))"
	)
	create := func(code string) []string {
		p.command("notebook:create-new", "kernelName: 'gonb', cwd: ''")
		p.await(notebook + ".context.path === 'Untitled.ipynb' && " + notebook + ".context.isReady")
		p.setCell(0, imports+code)
		return p.runAll()
	}
	rename := func(name string) {
		evaluate[bool](p, notebook+".context.rename('"+name+"').then(() => "+notebook+".context.save()).then(() => true)")
	}
	wantNoWarning(p, create("\n"+saving))
	rename("mine.ipynb")
	wantIn(p, create(loading)[0], "saved by another notebook, mine.ipynb")
	rename("yours.ipynb")

	p.show("mine.ipynb")
	evaluate[bool](p, notebook+".sessionContext.restartKernel().then(() => true)")
	evaluate[bool](p, notebook+".model.sharedModel.addCell({cell_type: 'code', source: ''}), true")
	p.setCell(1, imports+loading)
	p.runCell(1)
	p.await(output(1) + ".includes('energy')")
	wantNoWarning(p, p.outputs())
}
