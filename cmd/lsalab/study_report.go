package main

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"encoding/base64"
	"errors"
	"fmt"
	"html/template"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/lsalab/lsalab/internal/plural"
	"github.com/lsalab/lsalab/internal/spelling"
	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/study"
	"github.com/lsalab/lsalab/viz"
)

type studyReport struct {
	studyFile
	Out     string `required:"" placeholder:"FILE.html" help:"Write the page here, or to standard output for -."`
	Against string `placeholder:"METHOD" help:"The baseline of the comparisons (default: the first method)."`
	analysisFlags
}

//go:embed study_report.html
var reportTemplate string

// reportPage is all that the template shows.
type reportPage struct {
	Title, Status, Tuning   string
	Warnings                []string
	Sections                []reportSection
	Methods, Sets, Training []line
	Versions                []line
	StudyFile               string
	Runs                    template.URL
}

type reportSection struct {
	Title string
	Items []reportItem
}

// reportItem is a table, a figure, or the reason why there is none.
type reportItem struct {
	Table        template.HTML
	Figure       template.URL
	Alt, Failure string
}

func (cmd *studyReport) Run(ctx context.Context, c *console) error {
	if sameFile(cmd.Out, cmd.File) {
		return usageError{fmt.Errorf("--out would replace the study file %s", cmd.File)}
	}
	if err := checkWritable(cmd.Out); err != nil {
		return err
	}
	whole, err := cmd.load(ctx, c, &cmd.studyFile)
	if err != nil {
		return err
	}
	if len(whole.Records) == 0 {
		return fmt.Errorf("there is nothing to report: %v", whole)
	}
	runs, err := cmd.atBudget(whole)
	if err != nil {
		return err
	}
	page := reportPage{Title: strings.TrimSuffix(filepath.Base(cmd.File), ".toml"), Status: whole.String(), Warnings: whole.Warnings()}
	if page.Sections, err = cmd.sections(runs, whole); err != nil {
		return err
	}
	page.describe(whole)
	if err := cmd.describeTuning(&page); err != nil {
		return err
	}
	if page.Runs, err = dataURL("text/csv", func(w io.Writer) error { return study.WriteCSV(w, runs.Frame()) }); err != nil {
		return err
	}
	if !cmd.isFolder() {
		text, err := os.ReadFile(cmd.File)
		if err != nil {
			return err
		}
		page.StudyFile = string(text)
	}
	layout := template.Must(template.New("report").Funcs(template.FuncMap{
		"name": func(l line) string { return l.name }, "value": func(l line) string { return l.value },
	}).Parse(reportTemplate))
	return writeFile(cmd.Out, func(w io.Writer) error { return layout.Execute(w, page) })
}

// sections takes the runs at the budget for the tables, and whole for the curves.
func (cmd *studyReport) sections(runs, whole *study.Runs) ([]reportSection, error) {
	keys, labels := cmd.By, valuesOf(runs, func(r study.Record) []string { return []string{r.Label} })
	if len(keys) == 0 && len(valuesOf(runs, func(r study.Record) []string { return []string{r.Set} })) > 1 {
		keys = []string{"set"}
	}
	// Unlike energies are shown apart, and the methods are compared by their IoU.
	score, apart := "energy", keys
	if len(valuesOf(runs, func(r study.Record) []string { return []string{r.Model} })) > 1 && !slices.Contains(keys, "model") {
		score, apart = "iou", append([]string{"model"}, keys...)
		runs = runs.With(study.Of(score))
	}
	by, baseline := study.By(keys...), cmp.Or(cmd.Against, runs.Records[0].Method)
	split := func(f *viz.Figure, keys []string) *viz.Figure {
		if len(keys) > 0 {
			return f.By(keys[0])
		}
		return f
	}
	if cmd.Against == "" && runs.Against(baseline, by).Err() != nil {
		baseline = labels[0] // The first method has several settings.
	}
	first, against := runs.Table(by), runs.Against(baseline, by)
	if err := first.Err(); err != nil && score == "energy" {
		return nil, err
	} else if err := against.Err(); err != nil && cmd.Against != "" {
		return nil, err
	}
	energies := tableItem(runs.Pivot(by).Highlight(2), nil)
	if score != "energy" {
		energies = tableItem(runs.Table(study.By(apart...), study.Of()), nil)
	}
	results := []reportItem{energies, tableItem(first, nil)}
	bounded := slices.Contains(runs.Frame().Names(), "gap_to_bound")
	if bounded {
		results = append(results, tableItem(runs.Gaps(study.By(apart...)), nil))
	}
	for _, metric := range valuesOf(runs, func(r study.Record) []string { return slices.Sorted(maps.Keys(r.Metrics)) }) {
		table := runs.Pivot(by, study.Of(metric), study.PlusMinus(study.StandardError))
		if !summary.HigherIsBetter(metric) && summary.Unbudgeted(metric) != "pixel_error" {
			table = table.Highlight(0) // A folder does not say which way is better.
		}
		results = append(results, tableItem(table, nil))
	}
	sections := []reportSection{{"Results", results}}
	if len(labels) > 1 {
		sections = append(sections, reportSection{"Are the differences real?", []reportItem{
			tableItem(against, nil), figureItem(split(viz.PairedDifferences(runs.Frame(), baseline, score), keys)),
			tableItem(tableOf(runs.Friedman(by))), figureItem(viz.CriticalDifference(runs)),
		}})
	}
	points := runs.Filter(func(r study.Record) bool { return len(r.Params) > 0 }) // A tuned method has only one.
	if len(valuesOf(points, func(r study.Record) []string { return []string{r.Label} })) > len(valuesOf(points, func(r study.Record) []string { return []string{r.Method} })) {
		effects := runs.Effects(by)
		if effects.Err() != nil { // The split may have taken the only axis.
			effects = runs.Effects()
		}
		sections = append(sections, reportSection{"Main effects", []reportItem{tableItem(effects, nil)}})
	}
	curves := []reportItem{figureItem(split(viz.Convergence(whole, "seconds"), apart))}
	if slices.ContainsFunc(whole.Records, func(r study.Record) bool { return r.Cuts > 0 }) {
		curves = append(curves, figureItem(split(viz.Convergence(whole, "cuts"), apart)))
	}
	if sections = append(sections, reportSection{"Convergence", curves}); bounded {
		sections = append(sections, reportSection{"Best energies and bounds", []reportItem{tableItem(runs.References(), nil)}})
	}
	return sections, nil
}

// describeTuning says what the study was tuned on, if it was.
func (cmd *studyReport) describeTuning(p *reportPage) error {
	folder, how := cmd.File, ""
	if !cmd.isFolder() {
		s, err := cmd.read()
		if err != nil || len(s.Tuning.Instances) == 0 {
			return err
		}
		folder, how = s.Folder, ", by the mean rank of "+cmp.Or(s.Tuning.Metric, "energy")
	}
	folder = filepath.Join(folder, "tuning")
	if _, err := os.Stat(folder); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	search, err := study.Open(folder)
	if err != nil {
		return err
	}
	p.Training = instancesBySet(search)
	p.Tuning = fmt.Sprintf("This study was tuned: the settings of %s were chosen on %s%s. The search took %s, which are in none of the tables.",
		joined(search, ", ", func(r study.Record) string { return spelling.Method(r.Method) }),
		plural.Count(len(search.Instances()), "training instance"), how, plural.Count(len(search.Records), "run"))
	return nil
}

func tableItem(table *study.Table, err error) reportItem {
	var text strings.Builder
	if err == nil {
		err = table.HTML(&text)
	}
	if err != nil {
		return reportItem{Failure: err.Error()}
	}
	return reportItem{Table: template.HTML(text.String())} // The table has escaped its text.
}

func figureItem(f *viz.Figure) reportItem {
	url, err := dataURL("image/svg+xml", func(w io.Writer) error { return f.Encode(w, "svg") })
	if err != nil {
		return reportItem{Failure: err.Error()}
	}
	return reportItem{Figure: url, Alt: f.String()}
}

func dataURL(kind string, write func(io.Writer) error) (template.URL, error) {
	var data bytes.Buffer
	err := write(&data)
	return template.URL("data:" + kind + ";base64," + base64.StdEncoding.EncodeToString(data.Bytes())), err
}

// describe lists the settings, the instances, and where and when the runs were made.
func (p *reportPage) describe(runs *study.Runs) {
	p.Methods = listed(runs, func(r study.Record) string { return r.Label }, "\n", func(r study.Record) string { return r.Settings })
	p.Sets = instancesBySet(runs)
	p.Versions = []line{
		{"lsalab", joined(runs, ", ", func(r study.Record) string { return r.Release })},
		{"commit", joined(runs, ", ", func(r study.Record) string { return cmp.Or(r.Commit, "unknown") })},
		{"hardware", joined(runs, "; ", func(r study.Record) string { return r.Hardware })},
		{"runs at once", joined(runs, ", ", func(r study.Record) string { return fmt.Sprint(r.Workers) })},
		{"seeds", joined(runs, ", ", func(r study.Record) string { return fmt.Sprint(r.Seed) })},
		{"run on", joined(runs, ", ", func(r study.Record) string { return r.Finished.UTC().Format(time.DateOnly) })},
	}
}

func instancesBySet(runs *study.Runs) []line {
	return listed(runs, func(r study.Record) string { return r.Set }, ", ", func(r study.Record) string { return r.Instance })
}

// listed has a line for each key, with the values of its runs.
func listed(runs *study.Runs, key func(study.Record) string, separator string, of func(study.Record) string) (lines []line) {
	for _, name := range valuesOf(runs, func(r study.Record) []string { return []string{key(r)} }) {
		lines = append(lines, line{name, joined(runs.Filter(func(r study.Record) bool { return key(r) == name }), separator, of)})
	}
	return lines
}

func joined(runs *study.Runs, separator string, of func(study.Record) string) string {
	return strings.Join(valuesOf(runs, func(r study.Record) []string { return []string{of(r)} }), separator)
}

// valuesOf returns what the finished runs give, in order and each once.
func valuesOf(runs *study.Runs, of func(study.Record) []string) []string {
	var values []string
	seen := map[string]bool{}
	for _, record := range runs.Records {
		for _, value := range of(record) {
			if !seen[value] {
				values, seen[value] = append(values, value), true
			}
		}
	}
	return values
}
