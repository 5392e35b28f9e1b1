package provenance

import (
	"regexp"
	"strings"
	"sync"
)

// cell is the text of one cell. Every cell of a long sitting is in the log, so it is
// parsed only when asked.
type cell struct {
	id, source string
	tokens     func() string
	program    func() *program
}

func newCell(id, source string) cell {
	return cell{
		id: id, source: source,
		tokens:  sync.OnceValue(func() string { return tokensOf(goFile(source)[len(packageClause):]) }),
		program: sync.OnceValue(func() *program { return parseProgram(goFile(source)) }),
	}
}

const packageClause = "package main\n"

var statementsMark = regexp.MustCompile(`^(%main|%%(\s|$))`)

// goFile makes Go of a cell, as the kernel does.
func goFile(source string) []byte {
	text, end, continued := []byte(packageClause), "", false
	for line := range strings.Lines(source) {
		switch command := strings.TrimPrefix(line, "//gonb:"); {
		case statementsMark.MatchString(command):
			text, end = append(text, "func main() {\n"...), "\n}"
		case continued || strings.HasPrefix(command, "%") || strings.HasPrefix(command, "!"):
			continued = strings.HasSuffix(line, "\\\n")
		case !strings.HasPrefix(line, "package"):
			text = append(text, line...)
		}
	}
	return append(text, end...)
}

func (c cell) has(statements string) bool { return strings.Contains(c.tokens(), statements) }

// mentions is a quick test, which spares most cells the parser.
func (c cell) mentions(piece string) bool {
	owner, _, _ := strings.Cut(piece, ".")
	return strings.Contains(c.source, owner)
}

// declares goes by the tokens too, since the cell may not parse.
func (c cell) declares(name string) bool {
	if !c.mentions(name) {
		return false
	}
	head, _, _ := strings.Cut(c.tokens(), "func main ( ) {")
	pattern := strings.ReplaceAll(`(^|; )((func|type|var|const) NAME |func \( (\S+ )?(\* )?NAME )`, "NAME", name)
	return c.program().declarations[name].hash != "" || regexp.MustCompile(pattern).MatchString(head)
}

func (c cell) sharesAName(other cell) bool {
	for name := range c.program().declarations {
		if name != "main" && other.declares(name) {
			return true
		}
	}
	return false
}

func similar(a, b string) bool { return likeness(a, b) >= 0.5 }

// likeness is the share of their runs of three tokens that two pieces of code have in
// common. It is 1 only for the same code.
func likeness(a, b string) float64 {
	if a == b {
		return 1
	}
	first, second := strings.Fields(a), strings.Fields(b)
	unmatched, common := map[[3]string]int{}, 0
	for i := 3; i <= len(first); i++ {
		unmatched[[3]string(first[i-3:i])]++
	}
	for i := 3; i <= len(second); i++ {
		if triple := [3]string(second[i-3 : i]); unmatched[triple] > 0 {
			unmatched[triple]--
			common++
		}
	}
	return float64(2*common) / float64(max(len(first)+len(second)-3, 1))
}
