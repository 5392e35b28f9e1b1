package main

import (
	"bytes"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/datasets/segment"
	"github.com/lsalab/lsalab/internal/characters"
	"github.com/lsalab/lsalab/internal/testkit/testenv"
)

// publishing serves the pinned files that the tests have: all but one character.
func publishing(t *testing.T) http.HandlerFunc {
	t.Helper()
	served := files{}
	for _, file := range pinnedFiles {
		if !strings.Contains(file.name, "TST_test_0005") {
			data, err := os.ReadFile(testenv.Data(t, strings.Replace(file.name, characters.Folder, "matlab", 1)))
			ok(t, err)
			served[file.address+"/"+path.Base(file.name)] = data
		}
	}
	return func(w http.ResponseWriter, r *http.Request) {
		if data, found := served[strings.TrimPrefix(r.URL.Path, "/characters.zip/")]; found {
			serving(data)(w, r)
		} else {
			http.NotFound(w, r)
		}
	}
}

func wantRun(t *testing.T, f fetcher, args []string, wantCode int, want ...string) {
	t.Helper()
	var output bytes.Buffer
	f.log, f.patience = &output, time.Minute
	code := f.run(t.Context(), args, &output)
	for _, text := range want {
		if code != wantCode || !strings.Contains(output.String(), text) {
			t.Fatalf("exit code %d, want %d and %q in:\n%s", code, wantCode, text, &output)
		}
	}
}

func TestOneSourceThatIsDownStopsNoOther(t *testing.T) {
	published := publishing(t)
	dir := filepath.Dir(useEmptyFolder(t))
	host := newMirror(t, func(w http.ResponseWriter, r *http.Request) {
		switch {
		case strings.Contains(r.URL.Path, starDist):
			w.WriteHeader(http.StatusBadGateway)
		case strings.HasSuffix(r.URL.Path, "horse.png"):
			serving([]byte("another horse"))(w, r)
		default:
			published(w, r)
		}
	})
	archive := newMirror(t, http.NotFound)
	f := fetcher{source: archive.url, mirror: host.url}
	wantRun(t, f, nil, 1, "got     photos/camera.png (Lav Varshney, CC0)", "missing photos/img2d.tif", "502 Bad Gateway",
		"missing photos/horse.png", "horse.png has the SHA-256", "60 of the 66 files", "1 of the 100 instances")
	if _, err := os.Stat(filepath.Join(dir, "photos", "horse.png")); err == nil {
		t.Error("the file with the wrong checksum was kept")
	}
	character, err := datasets.Inpainting()[0].Open()
	ok(t, err)
	angiogram, err := datasets.Angiogram()
	ok(t, err)
	if character.Synthetic || character.Annealing == nil || angiogram.Synthetic {
		t.Errorf("the data folder gives %v and %v", character, angiogram)
	}

	host.change(published)
	archive.change(serving(files{first + ".h5": tinyModel(t)}.zip(t)))
	wantRun(t, f, nil, 1, "have    photos/camera.png", "got     photos/horse.png", "65 of the 66 files", "2 of the 100 instances")
	if requests := host.change(published); len(requests) != 6 {
		t.Errorf("%d requests for the 6 missing files", len(requests))
	}
}

func TestAnotherFileOfAPinnedNameIsKept(t *testing.T) {
	host := newMirror(t, publishing(t))
	photos := filepath.Join(filepath.Dir(useEmptyFolder(t)), "photos")
	ok(t, os.Mkdir(photos, 0o750))
	ok(t, os.WriteFile(filepath.Join(photos, "camera.png"), []byte("abc"), 0o600))
	wantRun(t, fetcher{}, []string{"--mirror", host.url}, 1, "renamed the other file of that name to .ba7816bf.camera.png")
	if kept, err := os.ReadFile(filepath.Join(photos, ".ba7816bf.camera.png")); string(kept) != "abc" {
		t.Errorf("the old file holds %q, %v", kept, err)
	}
}

func TestAnOptionLeavesTheOtherSourceAlone(t *testing.T) {
	useEmptyFolder(t)
	unnamed, named := newMirror(t, http.NotFound), newMirror(t, http.NotFound)
	f := fetcher{source: unnamed.url, mirror: unnamed.url}
	wantRun(t, f, []string{"--from", named.url}, 1, "0 of the 100")
	wantRun(t, f, []string{"--mirror", named.url}, 1, "0 of the 66")
	wantRun(t, f, []string{"--mirror", "folder"}, 2, "usage")
	if requests := unnamed.change(nil); requests != nil {
		t.Errorf("the default sources got %d requests", len(requests))
	}
}

func TestABusyServerStillGivesTheLabelledSets(t *testing.T) {
	published := publishing(t)
	dir := filepath.Dir(useEmptyFolder(t))
	var asked sync.Map
	host := newMirror(t, func(w http.ResponseWriter, r *http.Request) {
		count, _ := asked.LoadOrStore(r.URL.Path, new(atomic.Int32))
		if requests, _ := count.(*atomic.Int32); requests.Add(1) <= 4 {
			w.WriteHeader(http.StatusTooManyRequests)
		} else {
			published(w, r)
		}
	})
	wantRun(t, fetcher{}, []string{"--mirror", host.url}, 1, "the server is busy", "65 of the 66 files", "non-commercial research", "CC BY 4.0")
	if terms, err := os.ReadFile(filepath.Join(dir, "grabcut", termsFile)); !bytes.Contains(terms, []byte("ask for a citation")) {
		t.Errorf("the terms are %q (%v)", terms, err)
	}
	for want, files := range map[string]segment.Files{
		"grabcut: 10 labelled pictures": {Pictures: "grabcut/images", Masks: "grabcut/ground-truth", Strokes: "grabcut/scribbles-set-2"},
		"octa: 5 labelled pictures":     {Pictures: "octa/*/img.npy", Masks: "octa/*/seg.npy", Strokes: "octa/*/scribble_0.npy"},
	} {
		if set, err := files.Open(); set.String() != want {
			t.Errorf("got %v (%v), want %s", set, err, want)
		}
	}
}

func TestRetryAfterIsObeyedWithinReason(t *testing.T) {
	for after, want := range map[string]struct {
		requests int
		text     string
	}{
		"":     {mostBusyAnswers, "429 Too Many Requests"},
		"7200": {1, "asks to wait 2h0m0s"},
		time.Now().Add(90 * time.Minute).UTC().Format(http.TimeFormat): {1, "asks to wait 1h"},
	} {
		useEmptyFolder(t)
		host := newMirror(t, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Retry-After", after)
			w.WriteHeader(http.StatusTooManyRequests)
		})
		wantRun(t, fetcher{}, []string{"--from", host.url}, 1, want.text)
		if requests := host.change(nil); len(requests) != want.requests {
			t.Errorf("Retry-After %q: %d requests, want %d", after, len(requests), want.requests)
		}
	}
	if pause := (busyError{wait: time.Minute}).pause(time.Second, 1); pause < time.Minute {
		t.Errorf("asked to wait a minute, it pauses for %v", pause)
	}
}
