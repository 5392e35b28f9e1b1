// Lsalab minimises the energy in a file, segments pictures, evaluates labellings,
// finds maximum flows, converts between file formats and runs studies. Run "lsalab --help", or
// see docs/reference/command-line.md.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/alecthomas/kong"
)

const (
	exitBadInput = 1
	exitBadUsage = 2
)

type commandLine struct {
	Solve   solveCommand   `cmd:"" help:"Minimise the energy in a file."`
	Segment segmentCommand `cmd:"" help:"Separate an object from its background, in a picture or a volume."`
	Eval    evalCommand    `cmd:"" help:"Print the energy of a labelling."`
	Maxflow maxflowCommand `cmd:"" help:"Find the maximum flow of a DIMACS network."`
	Convert convertCommand `cmd:"" help:"Write a model in another format."`
	Study   studyCommand   `cmd:"" help:"Run methods on instances, here or on a Slurm cluster, and print tables."`

	Version kong.VersionFlag `help:"Print the version."`
}

// console is where a command writes: results to stdout, all else to stderr.
type console struct{ stdout, stderr io.Writer }

func (c *console) note(messages ...string) {
	for _, message := range messages {
		fmt.Fprintln(c.stderr, "lsalab:", message)
	}
}

// usageError is a fault in the arguments, whatever the files hold.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

func main() {
	os.Exit(run(os.Args[1:], &console{os.Stdout, os.Stderr}))
}

func run(args []string, c *console) (exitCode int) {
	parser := kong.Must(&commandLine{}, kong.Name("lsalab"), kong.Description(description), helpVariables(),
		kong.Writers(c.stdout, c.stderr), kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 100}),
		kong.Bind(c), kong.BindSingletonProvider(interruptible))
	if len(args) > 0 && args[0] == "help" {
		args = append(args[1:], "--help")
	}
	parsed, err := parser.Parse(args)
	if err == nil {
		err = parsed.Run()
	} else if fault, ok := errors.AsType[*kong.ParseError](err); ok {
		parsed, err = fault.Context, usageError{err}
	}
	if err == nil {
		return 0
	}
	c.note(err.Error())
	if _, ok := errors.AsType[usageError](err); ok {
		fmt.Fprintln(c.stderr, usageHint(parsed))
		return exitBadUsage
	}
	return exitBadInput
}

// interruptible returns a context that the first SIGINT or SIGTERM cancels. A
// signal before this call, or over a second after the first, ends the process as usual.
func interruptible() context.Context {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// Programs such as timeout deliver one signal twice.
	context.AfterFunc(ctx, func() { time.AfterFunc(time.Second, stop) })
	return ctx
}
