package provenance

import (
	"bytes"
	"encoding/json"
	"strconv"
	"strings"
	"time"
)

// run is a cell that the kernel was given.
type run struct {
	cell
	began            time.Time
	compiled, failed bool
}

// parseLog reads the standard error of "gonb -vmodule=execcode=1,dispatcher=2". A cell that
// does not compile leaves no other trace, since no program of ours runs.
func parseLog(text string, now time.Time) (runs []run) {
	open := false // whether the last run awaits its reply
	for line := range strings.Lines(text) {
		head, message, _ := strings.Cut(line, "] ")
		switch {
		case strings.Contains(head, " execcode.go:") && strings.Contains(message, "ExecuteCell: ["):
			_, quoted, _ := strings.Cut(message, "ExecuteCell: [")
			runs, open = append(runs, run{cell: newCell("", unquoteLines(quoted)), began: logTime(head, now), compiled: true}), true
		case open && strings.Contains(head, " execcode.go:") && strings.Contains(message, "ExecuteCell() failed"):
			runs[len(runs)-1].compiled, runs[len(runs)-1].failed = false, true
		case open && strings.Contains(head, " dispatcher.go:") && strings.Contains(message, "> execute_reply: "):
			runs[len(runs)-1].failed, open = strings.Contains(message, "map[ename:"), false
		}
	}
	return runs
}

// logTime reads "I0102 15:04:05.000000", which has no year.
func logTime(head string, now time.Time) time.Time {
	const layout = "I0102 15:04:05.000000"
	t, _ := time.ParseInLocation(layout, head[:min(len(head), len(layout))], now.Location())
	if t = t.AddDate(now.Year(), 0, 0); t.After(now.AddDate(0, 0, 1)) {
		return t.AddDate(-1, 0, 0)
	}
	return t
}

func unquoteLines(list string) string {
	var lines []string
	for {
		quoted, err := strconv.QuotedPrefix(list)
		if err != nil {
			return strings.Join(lines, "\n")
		}
		line, _ := strconv.Unquote(quoted)
		lines, list = append(lines, line), strings.TrimPrefix(list[len(quoted):], " ")
	}
}

// request is a cell as JupyterLab sent it. It has what the kernel is not told: which cell
// it is, which cells are gone, and what the notebook is called now.
// tools/lab/jupyter_server_config.py writes one on each line of a journal.
type request struct {
	Time               time.Time
	Notebook, ID, Code string
	Deleted            []string
}

func parseJournal(text []byte) (requests []request) {
	for line := range bytes.Lines(text) {
		var r request
		if json.Unmarshal(line, &r) == nil { // The last line may be half written.
			requests = append(requests, r)
		}
	}
	return requests
}
