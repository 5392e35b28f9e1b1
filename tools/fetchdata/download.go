package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
)

// errRefused marks an answer that asking again would not change.
var errRefused = errors.New("the server answered")

// download completes the "part" file. It tries until three attempts in a row
// have brought it no further. A busy server gets more attempts, and longer pauses.
func (f fetcher) download(ctx context.Context) error {
	furthest := f.downloaded()
	for failures, busyAnswers := 0, 0; ; {
		err := f.attempt(ctx)
		if err == nil {
			return nil
		}
		pause := f.pause
		busy, isBusy := errors.AsType[busyError](err)
		if isBusy {
			busyAnswers++
			pause = busy.pause(f.pause, busyAnswers)
		} else if failures++; f.downloaded() > furthest {
			furthest, failures = f.downloaded(), 0
		}
		if failures == 3 || busyAnswers == mostBusyAnswers || busy.wait > longestWait || errors.Is(err, errRefused) || ctx.Err() != nil {
			return fmt.Errorf("downloading %s: %w", f.source, err)
		}
		if fmt.Fprintf(f.log, "%v; trying again\n", err); isBusy && f.onBusy != nil {
			f.onBusy()
		}
		select {
		case <-ctx.Done():
		case <-time.After(pause):
		}
	}
}

func (f fetcher) downloaded() int64 {
	info, err := os.Stat(f.bookkeeping("part"))
	if err != nil {
		return 0
	}
	return info.Size()
}

func (f fetcher) discardDownload() error {
	for _, kind := range []string{"part", "validator"} {
		if err := os.Remove(f.bookkeeping(kind)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func (f fetcher) attempt(ctx context.Context) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	silence := time.AfterFunc(f.patience, func() { cancel(fmt.Errorf("the server was silent for %v", f.patience)) })
	defer silence.Stop()

	offset := f.downloaded()
	response, err := f.request(ctx, offset)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	switch span := response.Header.Get("Content-Range"); {
	case response.StatusCode == http.StatusOK:
		offset = 0
		if err := errors.Join(f.discardDownload(), os.WriteFile(f.bookkeeping("validator"), []byte(validatorOf(response)), 0o666)); err != nil {
			return err
		}
	case response.StatusCode == http.StatusPartialContent && strings.HasPrefix(span, fmt.Sprintf("bytes %d-", offset)):
		fmt.Fprintf(f.log, "resuming at byte %d\n", offset)
	case response.StatusCode == http.StatusRequestedRangeNotSatisfiable && span == fmt.Sprintf("bytes */%d", offset):
		return nil
	case response.StatusCode == http.StatusPartialContent || response.StatusCode == http.StatusRequestedRangeNotSatisfiable:
		return errors.Join(errors.New("the server cannot resume this download"), f.discardDownload())
	case response.StatusCode == http.StatusTooManyRequests:
		return busyErrorOf(response)
	case response.StatusCode >= 500 || response.StatusCode == http.StatusRequestTimeout:
		return fmt.Errorf("the server failed with %s", response.Status)
	default:
		return fmt.Errorf("%w %s", errRefused, response.Status)
	}

	part, err := os.OpenFile(f.bookkeeping("part"), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return err
	}
	bar := progressbar.NewOptions64(cmp.Or(response.ContentLength, -1), progressbar.OptionSetWriter(f.log), progressbar.OptionShowBytes(true),
		progressbar.OptionShowCount(), progressbar.OptionSetDescription("downloading"), progressbar.OptionThrottle(time.Second/4),
		progressbar.OptionSetSpinnerChangeInterval(0))
	n, err := io.Copy(io.MultiWriter(part, bar, onWrite(func() { silence.Reset(f.patience) })), response.Body)
	fmt.Fprintln(f.log)
	if err != nil {
		err = fmt.Errorf("the download broke off after %d bytes: %w", offset+n, err)
	}
	return errors.Join(err, part.Close())
}

// request asks for the rest of the file, or for all of it if it has changed.
func (f fetcher) request(ctx context.Context, offset int64) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, f.source, nil)
	if err != nil {
		return nil, err
	}
	request.Header.Set("Accept-Encoding", "identity") // offsets must count the file's own bytes
	if offset > 0 {
		request.Header.Set("Range", fmt.Sprintf("bytes=%d-", offset))
		if validator, _ := os.ReadFile(f.bookkeeping("validator")); len(validator) > 0 {
			request.Header.Set("If-Range", string(validator))
		}
	}
	return http.DefaultClient.Do(request)
}

// validatorOf returns what tells this version of the file from others, if anything.
func validatorOf(response *http.Response) string {
	if tag := response.Header.Get("ETag"); strings.HasPrefix(tag, `"`) {
		return tag
	}
	return response.Header.Get("Last-Modified")
}

type onWrite func()

func (call onWrite) Write(p []byte) (int, error) {
	call()
	return len(p), nil
}
