package guard

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const maxNotebookBytes = 1_500_000

// localPath needs a character before the path that base64 and URLs do not put there.
var localPath = regexp.MustCompile(`(?:^|[^\w+/.:~-]|\\[nt]|file://)(/(?:home|root|Users|tmp|work|mnt|private|var/folders)/[\w.-]+|[A-Z]:\\+Users\\)`)

type notebookFile struct {
	Metadata struct{ Kernelspec struct{ Name string } }
	Cells    []struct {
		Type     string `json:"cell_type"`
		Source   json.RawMessage
		Metadata struct{ Tags []string }
		Count    int `json:"execution_count"`
		Outputs  []struct {
			Type string `json:"output_type"`
			Text json.RawMessage
			Data map[string]json.RawMessage
		}
	}
}

var (
	warning = regexp.MustCompile(`(Warning: |Cannot show: ).{0,200}`)
	script  = regexp.MustCompile(`(?s)<script.*?</script>`)
)

// strayWarnings returns those of the cells that lack the tag "warns". A figure lists its own in its text.
func (n notebookFile) strayWarnings() (faults []string) {
	for i, cell := range n.Cells {
		for _, output := range cell.Outputs {
			text := joined(output.Text) + joined(output.Data["text/plain"]) + script.ReplaceAllString(joined(output.Data["text/html"]), "")
			if found := warning.FindString(text); found != "" && !slices.Contains(cell.Metadata.Tags, "warns") {
				faults = append(faults, fmt.Sprintf(`cell %d has no tag "warns", but shows %q`, i+1, found))
			}
		}
	}
	return faults
}

// joined reads a notebook's text, which is a string, a list of lines or absent.
func joined(raw json.RawMessage) string {
	lines := []string{""}
	if json.Unmarshal(raw, &lines[0]) != nil && json.Unmarshal(raw, &lines) != nil {
		return ""
	}
	return strings.Join(lines, "")
}

func notebookFaults(text string) []string {
	var notebook notebookFile
	if err := json.Unmarshal([]byte(text), &notebook); err != nil {
		return []string{err.Error()}
	}
	faults := notebook.strayWarnings()
	if len(text) >= maxNotebookBytes {
		faults = append(faults, fmt.Sprintf("has %d bytes, and the limit is %d", len(text), maxNotebookBytes))
	}
	if kernel := notebook.Metadata.Kernelspec.Name; kernel != "gonb" {
		faults = append(faults, fmt.Sprintf("names the kernel %q, not gonb", kernel))
	}
	if match := localPath.FindStringSubmatch(text); match != nil {
		faults = append(faults, "holds the local path "+match[1])
	}
	code, outputs := 0, 0
	for i, cell := range notebook.Cells {
		if cell.Type != "code" {
			continue
		}
		if code++; cell.Count != code {
			faults = append(faults, fmt.Sprintf("cell %d was not run in its turn", i+1))
		}
		for _, output := range cell.Outputs {
			if outputs++; output.Type == "error" {
				faults = append(faults, fmt.Sprintf("cell %d shows an error", i+1))
			}
		}
	}
	if outputs == 0 {
		faults = append(faults, "has no outputs")
	}
	return faults
}

// Only numbered notebooks are the project's. Users keep their own in the same folder.
func TestCommittedNotebooks(t *testing.T) {
	names := glob(t, "notebooks/[0-9][0-9]-*.ipynb")
	if len(names) == 0 {
		t.Error("found no notebooks")
	}
	for _, name := range names {
		for _, fault := range notebookFaults(read(t, name)) {
			t.Errorf("%s: %s; run scripts/lab.sh --update %[1]s", name, fault)
		}
	}
}

func TestNotebookFaultsAreFound(t *testing.T) {
	const output = `{"output_type": "stream", "text": "iVBOR+/tmp/AAA https://example.org/home/page"}`
	const good = `{"metadata": {"kernelspec": {"name": "gonb"}},
		"cells": [{"cell_type": "code", "execution_count": 1, "outputs": [` + output + `]}]}`
	if faults := notebookFaults(good); faults != nil {
		t.Errorf("a good notebook has the faults %q", faults)
	}
	meant := strings.NewReplacer("iVBOR", "Warning: ", `"outputs"`, `"metadata": {"tags": ["warns"]}, "outputs"`).Replace(good)
	if faults := notebookFaults(meant); faults != nil {
		t.Errorf("a warning that is meant is the fault %q", faults)
	}
	for _, c := range []struct{ old, new, want string }{
		{"iVBOR", "saved /home/ada/x ", "local path /home/ada"},
		{"iVBOR", `saved\n/tmp/gonb_1/x `, "local path /tmp/gonb_1"},
		{"iVBOR", `C:\\Users\\ada `, "local path"},
		{"iVBOR", strings.Repeat("A", maxNotebookBytes), "limit"},
		{output, "", "no outputs"},
		{"iVBOR", "Warning: of another model", `no tag "warns"`},
		{output, `{"data": {"text/html": ["<p>", "Warning: 3 runs are missing"]}}`, `no tag "warns"`},
		{"stream", "error", "shows an error"},
		{`count": 1`, `count": null`, "not run"},
		{"gonb", "python3", "kernel"},
	} {
		if faults := notebookFaults(strings.Replace(good, c.old, c.new, 1)); len(faults) != 1 || !strings.Contains(faults[0], c.want) {
			t.Errorf("got %q, want one fault with %q", faults, c.want)
		}
	}
}
