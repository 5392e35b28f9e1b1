//go:build lab

package guard

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	savedName   = regexp.MustCompile(`study\.Save\(("[^"]*)`)
	progressBar = regexp.MustCompile(`(\d+) of (\d+) runs in [^\n]*`)
	// interruptNotice comes with any interrupt, so it excuses nothing.
	interruptNotice = regexp.MustCompile(`(?m)^(Interrupted: solvers stop|waiting for the interrupt|\^C).*`)
	caveat          = regexp.MustCompile(`(?i)interrupt|cancel|missing|unfinished|not finished`)
	finding         = regexp.MustCompile(`(?i)\d\.\d|\b(reversed|confirmed|reproduced|holds|wins?|better|worse)\b`)
	crash           = regexp.MustCompile(`panic|context canceled|goroutine \d+|signal: |main\.go:\d+:\d+: `)
)

// unqualified returns what a cell shows after an interrupt as if its work were whole: a
// number or a verdict without a caveat in the same output, or a picture without one in the
// same cell. A line that the finished notebook shows too is true.
func unqualified(reply cellReply, whole string) (faults []string) {
	plain := func(text string) string {
		return progressBar.ReplaceAllString(interruptNotice.ReplaceAllString(text, ""), "")
	}
	for _, output := range reply.Outputs {
		text := plain(output.Text)
		switch {
		case crash.MatchString(text):
			faults = append(faults, text)
		case output.Picture && !caveat.MatchString(plain(reply.String())):
			faults = append(faults, "a picture: "+text)
		case !output.Picture && !caveat.MatchString(text):
			for line := range strings.Lines(text) {
				if finding.MatchString(line) && !strings.Contains(whole, strings.TrimSpace(line)) {
					faults = append(faults, line)
				}
			}
		}
	}
	return faults
}

// miscounts reports whether a study is said to have another number of runs done than any bar has.
func miscounts(shown string) bool {
	return slices.ContainsFunc(regexp.MustCompile(`(\d+ of \d+ runs) done`).FindAllStringSubmatch(shown, -1), func(count []string) bool {
		return progressBar.MatchString(shown) && !strings.Contains(shown, count[1]+" in ")
	})
}

// loadsFrom reports whether a cell may read what the long one left.
func loadsFrom(code, long string) bool {
	names := savedName.FindAllStringSubmatch(long, -1)
	if !regexp.MustCompile(`\.(Load\w*|Run|Tune)\(|study\.Open\(|[Ll]oad\w*\(`).MatchString(code) {
		return false
	}
	return len(names) < strings.Count(long, "study.Save(") || strings.Contains(long, "Folder") ||
		slices.ContainsFunc(names, func(name []string) bool { return strings.Contains(code, name[1]) })
}

// Each notebook is interrupted before its long cell has solved anything, and then,
// if that cell runs a study, once more when some runs are done.
func TestKernelInterruptNeverBecomesData(t *testing.T) {
	for _, name := range glob(t, "notebooks/[0-9][0-9]-*.ipynb") {
		t.Run(filepath.Base(name), func(t *testing.T) {
			t.Parallel()
			cells := codeCells(t, name)
			long := slices.IndexFunc(cells, func(c codeCell) bool { return c.long })
			if long < 0 || !statementsMark.MatchString(cells[long].code) {
				t.Fatal(`no cell with statements has the tag "long"`)
			}
			whole, _ := outputsOf(t, filepath.Join(checkout, name))
			k := startKernel(t, filepath.Join(scratchNotebooks(t), filepath.Base(name)))
			for _, cell := range cells[:long] {
				k.run(cell.code, false)
			}
			judge := func(when string, interrupted cellReply) {
				t.Logf("%s, the long cell shows\n%s", when, interrupted)
				if miscounts(interrupted.String()) {
					t.Errorf("%s, the long cell counts other runs than its progress bar", when)
				}
				for _, fault := range unqualified(interrupted, whole) {
					t.Errorf("%s, the long cell shows %s", when, fault)
				}
				for i, cell := range cells[long+1:] {
					if !loadsFrom(cell.code, cells[long].code) {
						if declarations := statementsMark.Split(cell.code, 2)[0]; strings.TrimSpace(declarations) != "" {
							k.run(declarations, false)
						}
						continue
					}
					reply := k.runUntil(cell.code, "")
					t.Logf("code cell %d shows\n%s", long+i+2, reply)
					for _, fault := range unqualified(reply, whole) {
						t.Errorf("%s, code cell %d shows %s", when, long+i+2, fault)
					}
				}
			}

			const wait = "{\ninterrupted := cell.Context().Done()\nprintln(\"waiting for the interrupt\")\n<-interrupted\n}\n"
			at := statementsMark.FindStringIndex(cells[long].code)[1]
			first := k.runUntil(cells[long].code[:at]+wait+cells[long].code[at:], "waiting for the interrupt")
			requireIn(t, first.String(), "Interrupted")
			judge("interrupted at once", first)
			if !progressBar.MatchString(first.String()) {
				return
			}
			second := k.runUntil(cells[long].code, `\b[1-9]\d* of \d+ runs in`)
			// A quick study may be done before the interrupt comes.
			if slices.ContainsFunc(progressBar.FindAllStringSubmatch(second.String(), -1), func(bar []string) bool { return bar[1] != bar[2] }) {
				judge("interrupted midway", second)
			}
		})
	}
}

func TestKernelOutputsThatMisleadAreFound(t *testing.T) {
	const notice = "Interrupted: solvers stop and keep their best result so far.\n"
	for _, c := range []struct {
		outputs []cellOutput
		faults  int
	}{
		{[]cellOutput{{Text: notice + "the paper's claim is reversed\nmean 0.25\n"}}, 2},
		{[]cellOutput{{Text: notice}, {Picture: true}}, 1},
		{[]cellOutput{{Text: "study: an unfinished study"}, {Text: "LSA-TR -3.5"}, {Picture: true}}, 1},
		{[]cellOutput{{Text: "interrupted\npanic: index out of range"}}, 1},
		{[]cellOutput{{Text: "2 of 9 runs in 0.3s"}, {Text: "LSA-TR -3.5\n7 runs missing"}, {Text: "best known -4.5\n"}}, 0},
	} {
		if faults := unqualified(cellReply{Outputs: c.outputs}, "best known -4.5"); len(faults) != c.faults {
			t.Errorf("%v has the faults %q, want %d", c.outputs, faults, c.faults)
		}
	}
}
