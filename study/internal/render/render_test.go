package render

import (
	"strings"
	"testing"
)

func sample() Table {
	return Table{
		Stub:    1,
		Columns: []Column{{Title: "Method"}, {Title: "near", Group: "Gap", Numeric: true}, {Title: "far", Group: "Gap", Numeric: true}},
		Rows: []Row{
			{Cells: []Cell{{Text: "a_b <i>"}, {Text: "-1.5", Place: Best}, {Text: "20", Bar: "3", Mark: "†"}}},
			{Cells: []Cell{{Text: "字"}, {Text: "12.25"}, {Text: Absent}}},
		},
	}
}

func TestTextAlignsWideLettersAndHangsMarks(t *testing.T) {
	want := "           Gap\nMethod    near     far\na_b <i>   -1.5  20 ± 3†\n字       12.25       –\n"
	if got := sample().Text(); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestEachFormatKeepsANameAsText(t *testing.T) {
	latex, _ := sample().LaTeX(Page{Width: 237})
	for want, text := range map[string]string{
		`a\_b &lt;i&gt; |  **-1.5**`: sample().Markdown(),
		">a_b &lt;i&gt;</td>":        sample().HTML(),
		`a\_b \textless{}i\textgreater{} & \textbf{$-$1.5}\hphantom{0}`: latex,
	} {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in\n%s", want, text)
		}
	}
}

func TestTheFitterShrinksAndThenFoldsAndThenGivesUp(t *testing.T) {
	last := layout{size: papersOwn}
	for width := 237.0; ; width-- {
		l, err := sample().fit(Page{Width: width})
		if err != nil {
			break
		}
		if l.width() > width || len(l.bands) < len(last.bands) || len(l.bands) == 1 && l.size.scale > max(last.size.scale, 1) {
			t.Fatalf("at %v pt it takes %v pt in %d bands of %q", width, l.width(), len(l.bands), l.size.command)
		}
		last = l
	}
	if len(last.bands) != 2 || last.size != fontSizes[2] || last.padding != 3 {
		t.Errorf("it gave up after %d bands of %q", len(last.bands), last.size.command)
	}
}
