package main

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"strings"

	"github.com/ulikunitz/xz"
)

// visitor is given each entry of an archive. Contents is nil unless it is a plain file.
type visitor func(name string, contents io.Reader) error

// walk visits the entries of a zip, a tar or a folder, telling which by the
// contents. A lone instance is one entry, which gets the name given.
func walk(path, loneName string, visit visitor) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	if info.IsDir() {
		return walkFolder(path, visit)
	}
	stream, err := decompressed(file)
	if err != nil {
		return err
	}
	_, named := instanceName(loneName)
	switch head, _ := stream.Peek(512); {
	case bytes.HasPrefix(head, []byte("PK")):
		return walkZip(file, info.Size(), visit)
	case bytes.HasPrefix(head, []byte("\x89HDF")), named && (bytes.HasPrefix(head, []byte("MARKOV")) || bytes.HasPrefix(head, []byte("MATLAB"))):
		return visit(loneName, stream)
	case len(head) == 512 && string(head[257:262]) == "ustar":
		return walkTar(stream, visit)
	case len(head) == 0:
		return errors.New("it is empty")
	case strings.HasPrefix(http.DetectContentType(head), "text/"):
		return fmt.Errorf("it is a web page or other text, not an archive; it begins %.120q", strings.Join(strings.Fields(string(head)), " "))
	}
	return errors.New("it is not a zip or tar archive, nor an instance")
}

func decompressed(r io.Reader) (*bufio.Reader, error) {
	plain := bufio.NewReader(r)
	var inflated io.Reader
	var err error
	switch magic, _ := plain.Peek(xz.HeaderLen); {
	case bytes.HasPrefix(magic, []byte("\x1f\x8b")):
		inflated, err = gzip.NewReader(plain)
	case xz.ValidHeader(magic):
		inflated, err = xz.NewReader(plain)
	default:
		return plain, nil
	}
	if err != nil {
		return nil, err
	}
	return bufio.NewReader(inflated), nil
}

func walkZip(file io.ReaderAt, size int64, visit visitor) error {
	archive, err := zip.NewReader(file, size)
	if err != nil {
		return fmt.Errorf("the archive is cut short or damaged: %w", err)
	}
	for _, entry := range archive.File {
		if err := visitOpened(entry.Name, entry.Mode(), entry.Open, visit); err != nil {
			return err
		}
	}
	return nil
}

func walkTar(stream io.Reader, visit visitor) error {
	archive := tar.NewReader(stream)
	for {
		entry, err := archive.Next()
		if errors.Is(err, io.EOF) {
			_, err = io.Copy(io.Discard, stream) // gzip's checksum comes last
			return err
		} else if err != nil {
			return fmt.Errorf("the archive is cut short or damaged: %w", err)
		}
		var contents io.Reader
		if entry.Typeflag == tar.TypeReg {
			contents = archive
		}
		if err := visit(entry.Name, contents); err != nil {
			return err
		}
	}
}

func walkFolder(dir string, visit visitor) error {
	return fs.WalkDir(os.DirFS(dir), ".", func(name string, _ fs.DirEntry, err error) error {
		if _, wanted := instanceName(filepath.Base(name)); err != nil || !wanted {
			return err
		}
		path := filepath.Join(dir, name)
		info, err := os.Stat(path) // the user's own links are followed
		if err != nil {
			return err
		}
		return visitOpened(name, info.Mode(), func() (io.ReadCloser, error) { return os.Open(path) }, visit)
	})
}

func visitOpened(name string, mode fs.FileMode, open func() (io.ReadCloser, error), visit visitor) error {
	if !mode.IsRegular() {
		return visit(name, nil)
	}
	contents, err := open()
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	defer contents.Close()
	return visit(name, contents)
}
