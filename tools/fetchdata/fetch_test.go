package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"io/fs"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/characters"
	"github.com/lsalab/lsalab/internal/testkit/testenv"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/format"
)

const first, second = "TST_test_0001_88_115", "TST_test_0002_88_105"

func ok(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// tinyModel opens under any name, which keeps these tests quick and free of data.
func tinyModel(t *testing.T) []byte {
	t.Helper()
	return tinyModelAs(t, "tiny.h5")
}

func tinyModelAs(t *testing.T, name string) []byte {
	t.Helper()
	b := lsa.NewBuilder(2)
	b.AddPotts(0, 1, 1)
	e, err := b.Build()
	ok(t, err)
	path := filepath.Join(t.TempDir(), name)
	_, err = format.WriteFile(path, &format.Problem{Model: e}, nil)
	ok(t, err)
	data, err := os.ReadFile(path)
	ok(t, err)
	return data
}

type files map[string][]byte

func (f files) zip(t *testing.T) []byte {
	t.Helper()
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for _, name := range slices.Sorted(maps.Keys(f)) {
		entry, err := archive.Create(name)
		ok(t, err)
		_, err = entry.Write(f[name])
		ok(t, err)
	}
	ok(t, archive.Close())
	return data.Bytes()
}

// tarGz makes a link of a file without contents.
func (f files) tarGz(t *testing.T) []byte {
	t.Helper()
	var data bytes.Buffer
	packed := gzip.NewWriter(&data)
	archive := tar.NewWriter(packed)
	for _, name := range slices.Sorted(maps.Keys(f)) {
		header := &tar.Header{Name: name, Size: int64(len(f[name])), Mode: 0o644}
		if f[name] == nil {
			header.Typeflag, header.Linkname = tar.TypeSymlink, "../elsewhere"
		}
		ok(t, archive.WriteHeader(header))
		_, err := archive.Write(f[name])
		ok(t, err)
	}
	ok(t, archive.Close())
	ok(t, packed.Close())
	return data.Bytes()
}

// mirror is a loopback server that notes the Range of each request.
type mirror struct {
	sync.Mutex
	url     string
	ranges  []string
	handler http.HandlerFunc
}

func newMirror(t *testing.T, handler http.HandlerFunc) *mirror {
	m := &mirror{handler: handler}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		m.Lock()
		m.ranges = append(m.ranges, r.Header.Get("Range"))
		handler := m.handler
		m.Unlock()
		handler(w, r)
	}))
	t.Cleanup(server.Close)
	m.url = server.URL + "/characters.zip"
	return m
}

// change replaces the handler, and returns the requests so far.
func (m *mirror) change(handler http.HandlerFunc) (ranges []string) {
	m.Lock()
	defer m.Unlock()
	ranges, m.ranges, m.handler = m.ranges, nil, handler
	return ranges
}

func serving(data []byte) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("ETag", fmt.Sprintf(`"%d"`, len(data)))
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(data))
	}
}

// breakingOff sends half of the data and then only fails.
func breakingOff(data []byte) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Range") != "" {
			w.WriteHeader(http.StatusServiceUnavailable)
			return
		}
		w.Header().Set("ETag", fmt.Sprintf(`"%d"`, len(data)))
		w.Header().Set("Content-Length", fmt.Sprint(len(data)))
		_, _ = w.Write(data[:len(data)/2])
	}
}

// useEmptyFolder returns the folder that the instances will go to.
func useEmptyFolder(t *testing.T) string {
	dir := t.TempDir()
	t.Setenv("LSALAB_DATA", dir)
	return filepath.Join(dir, characters.Folder)
}

// fetch has no default source, so that no test can reach the published address.
func fetch(t *testing.T, from string, wantCode int, want ...string) {
	t.Helper()
	wantRun(t, fetcher{}, []string{"--from", from}, wantCode, want...)
}

// wantFiles checks all that lies under the data folder, bookkeeping aside.
func wantFiles(t *testing.T, folder string, instances ...string) {
	t.Helper()
	var got []string
	ok(t, fs.WalkDir(os.DirFS(filepath.Dir(folder)), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !strings.HasPrefix(entry.Name(), ".") {
			got = append(got, strings.TrimSuffix(strings.TrimPrefix(name, characters.Folder+"/"), ".h5.gz"))
		}
		return err
	}))
	if !slices.Equal(got, instances) {
		t.Errorf("the folder holds %q, want %q", got, instances)
	}
}

func TestScriptFetchesTheRealCharacterOnce(t *testing.T) {
	const name = "dtf-chinesechar/TST_test_0009_64_80"
	data, err := os.ReadFile(testenv.Data(t, name+".h5.gz"))
	ok(t, err)
	m := newMirror(t, serving(files{name + ".h5.gz": data}.zip(t)))
	useEmptyFolder(t)
	t.Setenv("LSALAB_LAB", t.TempDir())
	for _, want := range []string{"downloading", "Nothing to fetch"} {
		output, err := exec.CommandContext(t.Context(), testenv.Program(t, "bash"), "../../scripts/fetch_data.sh", "--from", m.url).CombinedOutput()
		if text := string(output); err != nil || !strings.Contains(text, want) || !strings.Contains(text, "1 of the 100") || !strings.Contains(text, "Nowozin") {
			t.Fatalf("%v; want %q, the count and the credit in:\n%s", err, want, text)
		}
	}
	inst, err := datasets.Open(name)
	ok(t, err)
	if requests := m.change(nil); len(requests) != 1 || inst.BestKnown == nil {
		t.Errorf("%d requests gave %v", len(requests), inst)
	}
}

func TestFullSetNeedsNoSource(t *testing.T) {
	all, model := files{"models/README": []byte("read me")}, tinyModel(t)
	for name := range characters.Published() {
		all["models/"+name+".h5"] = model
	}
	folder := useEmptyFolder(t)
	fetch(t, newMirror(t, serving(all.zip(t))).url, 0, "100 of the 100")
	wantFiles(t, folder, slices.Sorted(maps.Keys(characters.Published()))...)
	fetch(t, newMirror(t, http.NotFound).url, 0, "Nothing to fetch", "100 of the 100")
}

func TestLocalCopies(t *testing.T) {
	model := tinyModel(t)
	one := files{"./a/" + first + ".h5": model}
	for name, data := range (files{"a.zip": one.zip(t), "a.tgz": one.tarGz(t), first + ".h5": model, "copies/" + first + ".hdf5": model}) {
		dir, folder := t.TempDir(), useEmptyFolder(t)
		ok(t, os.MkdirAll(filepath.Join(dir, filepath.Dir(name)), 0o750))
		ok(t, os.WriteFile(filepath.Join(dir, name), data, 0o600))
		top, _, _ := strings.Cut(name, "/")
		fetch(t, filepath.Join(dir, top), 0, "1 of the 100")
		wantFiles(t, folder, first)
	}
	fetch(t, filepath.Join(t.TempDir(), "absent.zip"), 1, "absent.zip")
	fetch(t, "", 2, "usage")
}

func TestUAICopiesAsPublished(t *testing.T) {
	model, folder := tinyModelAs(t, "tiny.uai.xz"), useEmptyFolder(t)
	fetch(t, newMirror(t, serving(files{"CVPR/ChineseChars/" + first + ".uai.xz": model}.tarGz(t))).url, 0, "1 of the 100")
	fetch(t, newMirror(t, serving(model)).url+"/"+second+".uai.xz", 0, "2 of the 100")
	fetch(t, newMirror(t, serving(files{first + ".h5": tinyModel(t)}.zip(t))).url, 0, "2 of the 100")
	wantFiles(t, folder, first, first+".uai.gz", second+".uai.gz")
	if refs := datasets.Inpainting(); len(refs) != 2 {
		t.Errorf("the characters are %v", refs)
	}
}

func TestBrokenDownloadResumes(t *testing.T) {
	model := tinyModel(t)
	archive, newer := files{first + ".h5": model}.zip(t), files{first + ".h5": model, second + ".h5": model}.zip(t)
	for name, c := range map[string]struct {
		then http.HandlerFunc
		want string
	}{
		"where it stopped":          {serving(archive), "resuming at byte"},
		"afresh if the file is new": {serving(newer), "2 of the 100"},
		"afresh without ranges":     {func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(archive) }, "1 of the 100"},
	} {
		t.Run(name, func(t *testing.T) {
			folder, m := useEmptyFolder(t), newMirror(t, breakingOff(archive))
			fetch(t, m.url, 1, "broke off", "again to resume", "0 of the 100")
			wantFiles(t, folder)
			m.change(c.then)
			fetch(t, m.url, 0, c.want)
			if got, want := m.change(nil), fmt.Sprintf("bytes=%d-", len(archive)/2); !slices.Equal(got, []string{want}) {
				t.Errorf("it asked for %q, want %q", got, want)
			}
		})
	}
}

func TestSilentServerIsGivenUp(t *testing.T) {
	useEmptyFolder(t)
	m := newMirror(t, func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
	var output bytes.Buffer
	if code := (fetcher{source: m.url, log: &output, patience: 10 * time.Millisecond}).run(t.Context(), nil, &output); code != 1 || !strings.Contains(output.String(), "silent") {
		t.Errorf("exit code %d:\n%s", code, &output)
	}
}

func TestBadArchiveInstallsNothing(t *testing.T) {
	model := tinyModel(t)
	good := files{first + ".h5": model}
	for want, handler := range map[string]http.HandlerFunc{
		"404 Not Found":                     http.NotFound,
		"a web page":                        serving([]byte("<!DOCTYPE html>\n<html><title>Moved</title></html>")),
		"it is empty":                       serving(nil),
		"not a zip":                         serving([]byte{0, 1, 2, 3}),
		"cut short":                         serving(good.zip(t)[:100]),
		"unexpected EOF":                    serving(good.tarGz(t)[:len(good.tarGz(t))-4]),
		"none of the instances":             serving(files{"other.h5": model}.zip(t)),
		`"a/../../x" leads out`:             serving(files{first + ".h5": model, "a/../../x": model}.zip(t)),
		`"a\\..\\..\\x" leads out`:          serving(files{first + ".h5": model, `a\..\..\x`: model}.zip(t)),
		`"../` + first + `.h5" leads out`:   serving(files{"../" + first + ".h5": model}.tarGz(t)),
		second + `.h5" is not a plain file`: serving(files{first + ".h5": model, second + ".h5": nil}.tarGz(t)),
	} {
		folder, m := useEmptyFolder(t), newMirror(t, handler)
		fetch(t, m.url, 1, want)
		wantFiles(t, folder)
		// Nothing of the bad answer is kept to be resumed.
		m.change(serving(good.zip(t)))
		fetch(t, m.url, 0, "1 of the 100")
	}
}

func TestDamagedInstanceIsLeftOutOrReplaced(t *testing.T) {
	model, folder := tinyModel(t), useEmptyFolder(t)
	m := newMirror(t, serving(files{first + ".h5": model, second + ".h5": model[:len(model)/2]}.zip(t)))
	fetch(t, m.url, 1, "cannot use "+second, "1 of the 100")
	wantFiles(t, folder, first)

	m.change(serving(files{first + ".h5": model, second + ".h5": model}.zip(t)))
	fetch(t, m.url, 0, "2 of the 100")
	ok(t, os.Truncate(filepath.Join(folder, first+".h5.gz"), 50))
	fetch(t, m.url, 0, first+" is damaged", "2 of the 100")
	wantFiles(t, folder, first, second)
}
