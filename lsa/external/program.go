package external

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/format"
)

// Program is any outside solver as a method. It writes the model to a file, runs
// the command, and reads the labels as [format.ReadLabels] does. That is one step.
// It believes nothing else that the program says, so it gives no lower bound.
type Program struct {
	// Command is the program and its arguments; no shell sees them. It runs in a
	// temporary folder, and these are replaced wherever they stand:
	//
	//	{input}    the model's file (required)
	//	{output}   the file to write the labels to (required)
	//	{start}    a file with the start, one label a line
	//	{seconds}  the time left, rounded up to a whole number; 1000000000 without a limit
	//	{seed}     a number below 2³¹, drawn from Settings.Seed
	//	{threads}  how many threads it may use
	//	{cwd}      the caller's working folder, as in "{cwd}/solver.py"
	Command []string
	// Input is the name of the model's file. The default, "model.LG", is UAI with
	// logarithms, which holds any model.
	Input string
	// Format is needed where Input's extension does not settle it. A constant that
	// the format cannot hold is left out.
	Format format.Format
	// Grace is how long the program has to write its labels once the run has ended
	// and it has been interrupted. Then it is killed. The default is one second.
	// A study marks an answer that came in that time as late.
	Grace time.Duration
	// Title is the method's name in results and tables. The default is "program".
	Title string

	_ struct{}
}

const labelsFile = "labels.txt"

// Name returns the Title.
func (m Program) Name() string { return cmp.Or(m.Title, "program") }

// Solve implements [lsa.Method].
func (m Program) Solve(run *lsa.Run) (err error) {
	m.Input, m.Grace = cmp.Or(m.Input, "model.LG"), cmp.Or(m.Grace, time.Second)
	if err := m.check(); err != nil {
		return err
	}
	cwd, err := os.Getwd()
	if err != nil {
		return err
	}
	w, err := newWorkspace(strings.ReplaceAll(m.Command[0], "{cwd}", cwd), "install it, or give its path in Command")
	if err != nil {
		return err
	}
	defer w.remove(&err)
	run.SetParam("command", strings.Join(m.Command, " "))
	if _, err := format.WriteFile(w.path(m.Input), &format.Problem{Model: run.Model()}, &format.WriteOptions{Format: m.Format, DropConstant: true}); err != nil {
		return err
	}
	if m.mentions("{start}") {
		if err := format.WriteLabels(w.path(startFile), run.Start()); err != nil {
			return err
		}
	}
	call, looked := invocation{args: m.arguments(run, cwd), grace: m.Grace}, make(chan struct{})
	// Labels that stand in the file when the run ends are in time, however long the program takes to leave.
	skip := context.AfterFunc(run.Context(), func() {
		defer close(looked)
		if x, err := format.ReadLabels(w.path(labelsFile), run.Model()); err == nil {
			_ = keep(run, x) // The file is read again below.
		}
	})
	ended := w.run(run.Context(), call)
	if !skip() {
		<-looked
	}
	x, unreadable := format.ReadLabels(w.path(labelsFile), run.Model())
	switch {
	case unreadable == nil && ended == nil:
		return report(run, x)
	case unreadable == nil: // what it wrote before it was stopped, or failed, still counts
		return cmp.Or(keep(run, x), ended)
	case ended != nil:
		return ended
	case errors.Is(unreadable, fs.ErrNotExist):
		return w.failure(errors.New("it wrote no labels to {output}"))
	}
	return w.failure(fmt.Errorf("its labels: %w", unreadable))
}

func (m Program) check() error {
	switch {
	case !m.mentions("{input}") || !m.mentions("{output}"):
		return fmt.Errorf("the command must be a program with {input} and {output} among its arguments, but is %q", m.Command)
	case m.Input != filepath.Base(m.Input) || !filepath.IsLocal(m.Input) || m.Input == labelsFile || m.Input == startFile:
		return fmt.Errorf("Input is %q, but must be a file name without a folder, other than %s and %s", m.Input, labelsFile, startFile)
	case m.Grace < 0:
		return fmt.Errorf("Grace is %v, but cannot be negative", m.Grace)
	}
	return nil
}

func (m Program) mentions(placeholder string) bool {
	return len(m.Command) > 0 && slices.ContainsFunc(m.Command[1:], func(arg string) bool { return strings.Contains(arg, placeholder) })
}

func (m Program) arguments(run *lsa.Run, cwd string) []string {
	seconds := 1e9
	if left, limited := run.Remaining(); limited {
		seconds = max(1, min(seconds, math.Ceil(left.Seconds())))
	}
	// Bare names, since some programs tell a file's kind by any part of its path.
	fill := strings.NewReplacer(
		"{input}", m.Input, "{output}", labelsFile, "{start}", startFile, "{cwd}", cwd,
		"{seconds}", strconv.Itoa(int(seconds)), "{seed}", strconv.Itoa(int(run.Rand().Int32())), "{threads}", strconv.Itoa(run.Threads()),
	)
	args := slices.Clone(m.Command[1:])
	for i, arg := range args {
		args[i] = fill.Replace(arg)
	}
	return args
}
