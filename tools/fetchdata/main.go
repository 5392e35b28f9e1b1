// Fetchdata is the program behind scripts/fetch_data.sh. It gets the real
// data into the folder that package datasets reads.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/characters"
)

const (
	publishedArchive = "http://hciweb2.iwr.uni-heidelberg.de/opengm/benchmarks/models/zip/dtf-chinesechar.zip"
	publishedHost    = "https://raw.githubusercontent.com"
)

const usage = `usage: scripts/fetch_data.sh [--from URL_OR_FILE] [--mirror URL]

Gets the photographs, the angiogram, the labelled sets grabcut and octa, and the 100
Chinese-character instances into LSALAB_DATA, or else into lsalab/data in your cache
folder. The photographs of grabcut are for non-commercial research only.
Run it again to resume. Given an option, it asks only the sources that you name.

  --from    the 100 instances: a zip or tar archive, one instance, or a local
            folder, in HDF5, UAI or MATLAB form. They are published at
            ` + publishedArchive + `
  --mirror  all the pictures, and two of the instances: a server with the paths
            of ` + publishedHost + "\n"

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	f := fetcher{source: publishedArchive, mirror: publishedHost, log: os.Stderr, pause: 2 * time.Second, patience: time.Minute}
	code := f.run(ctx, os.Args[1:], os.Stdout)
	stop()
	os.Exit(code)
}

type fetcher struct {
	// source is what is being fetched, and folder where it goes.
	source, folder string
	// mirror is the host of the pinned files.
	mirror string
	log    io.Writer
	// onBusy, if set, is called before a wait for a busy server.
	onBusy func()
	// pause lies between attempts, and patience is how long a server may be silent.
	pause, patience time.Duration
}

// run returns the exit code.
func (f fetcher) run(ctx context.Context, args []string, stdout io.Writer) int {
	flags := flag.NewFlagSet("fetch_data.sh", flag.ContinueOnError)
	flags.SetOutput(f.log)
	flags.Usage = func() {}
	from, mirror := flags.String("from", "", ""), flags.String("mirror", "", "")
	err := flags.Parse(args)
	if errors.Is(err, flag.ErrHelp) {
		fmt.Fprint(stdout, usage)
		return 0
	}
	if flags.NFlag() > 0 {
		f.source, f.mirror = *from, *mirror
	}
	if err != nil || flags.NArg() > 0 || f.source+f.mirror == "" || f.mirror != "" && !strings.Contains(f.mirror, "://") {
		fmt.Fprint(f.log, usage)
		return 2
	}
	dir, err := datasets.Dir()
	if err == nil {
		if f.mirror != "" {
			err = f.getPinned(ctx, dir, stdout)
		}
		if f.source != "" {
			err = errors.Join(err, f.getCharacters(ctx, dir, stdout))
		}
	}
	if err != nil {
		fmt.Fprintln(f.log, "fetch_data.sh:", err)
		return 1
	}
	return 0
}

func (f fetcher) getCharacters(ctx context.Context, dir string, stdout io.Writer) error {
	f.folder = filepath.Join(dir, characters.Folder)
	if err := os.MkdirAll(f.folder, 0o777); err != nil { // a group may share the folder, as its umask allows
		return err
	}
	have, err := f.takeStock(ctx)
	if err != nil {
		return err
	}
	err = f.fill(ctx, have)
	fmt.Fprintf(stdout, "%d of the %d instances are in %s\nThe data are by %s.\n", have.count(), characters.Count, f.folder, characters.Credit)
	return err
}

// fill adds what the source has and the folder lacks.
func (f fetcher) fill(ctx context.Context, have *stock) error {
	remote := strings.Contains(f.source, "://")
	if have.count() == characters.Count && len(have.damaged) == 0 || remote && f.gaveNoMoreThan(have) {
		fmt.Fprintln(f.log, "Nothing to fetch.")
		return nil
	}
	if !remote {
		_, err := f.install(ctx, f.source, have)
		return err
	}
	if err := f.download(ctx); err != nil {
		return fmt.Errorf("%w\nRun this again to resume, or give a mirror or a copy with --from", err)
	}
	names, err := f.install(ctx, f.bookkeeping("part"), have)
	if err != nil && !errors.Is(err, errBadSource) {
		return err // the download is sound, so the next run can use it
	}
	if err == nil {
		err = os.WriteFile(f.bookkeeping("names"), []byte(strings.Join(names, "\n")), 0o666)
	}
	return errors.Join(err, f.discardDownload())
}
