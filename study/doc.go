// Package study runs methods on instances, and turns the runs into frames and tables.
//
// Start with these five:
//
//   - [Run] runs each method once on each instance.
//   - [Study] adds seeds, limits and a folder, in which finished runs survive a restart.
//   - [Grid] stands for a method at several settings.
//   - [Runs.Table] compares the methods, as text, HTML or LaTeX.
//   - [Save] passes runs to a later cell of a notebook, which calls [LoadRuns].
//
// The rest, by task:
//
//   - Name methods: [NewMethod], [MethodNames], [Named], and [Versioned] for code of your own.
//   - Vary settings, starts or a picture's energy: [Vary], [Seeds], [StartFrom].
//   - Tune on other instances: [Tuning], [Range], [LogRange], [Study.Tune].
//   - Run from a file or on a cluster: [ReadFile], [Study.Submit], [Study.Status], [Study.Cancel].
//   - Get stored runs back: [Study.Load] with the study at hand, and [Open] without it.
//   - Check stored runs against the code at hand: [Study.Verify].
//   - Read runs: [Record], [Runs.Frame], [Runs.Traces], [Runs.Results], [Runs.Filter], [Runs.Where].
//   - Read them at equal budgets: [Runs.AtCuts], [Runs.AtTime].
//   - Measure them against optima: [Study.Certify], [Runs.References], [Runs.Gaps].
//   - Test differences: [Runs.Against], [Runs.Compare], [Runs.Friedman], [Runs.Effects].
//   - Lay out a [Table]: [Runs.Pivot], [FrameTable], and options such as [Of], [By] and [Caption].
package study
