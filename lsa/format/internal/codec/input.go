package codec

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
)

// Input is a whole file in memory, unpacked.
type Input struct {
	Name   string
	OnDisk bool
	Data   []byte
	Limits Limits

	// These are set for a model.
	Options  Options
	Format   Format
	Text     []byte // the data decoded, unless the format is binary
	Comments []Comment
	Infinity float64 // the least number that the file means as infinite
	Notes    []string
	// Corrected says that release 0.1 made another model of the file. A reader that corrects
	// a release must set it, or the runs stored for the wrong model would be reused.
	Corrected bool
}

// Notef adds a note for the user.
func (in *Input) Notef(format string, args ...any) {
	in.Notes = append(in.Notes, fmt.Sprintf(format, args...))
}

// Extension returns that of the file's name, in lower case and without ".gz" or ".xz".
func (in *Input) Extension() string {
	_, extension := SplitName(in.Name)
	return extension
}

// Load reads the file at path, or standard input for "-".
func Load(path string, limits Limits) (*Input, error) {
	if path == "-" {
		return LoadFrom(os.Stdin, "standard input", 0, limits)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.IsDir() {
		return nil, fmt.Errorf("%s is a folder, not a file", path)
	}
	in, err := LoadFrom(file, path, info.Size(), limits)
	in.OnDisk = true
	return in, err
}

// LoadFrom is [Load] from a stream. A size of 0 means that it is unknown.
func LoadFrom(r io.Reader, name string, size int64, limits Limits) (*Input, error) {
	in := &Input{Name: name, Infinity: math.Inf(1)}
	var err error
	if in.Limits, err = limits.WithDefaults(); err == nil {
		in.Data, err = unpack(r, size, in.Limits)
	}
	return in, in.Locate(err)
}

func unpack(r io.Reader, size int64, limits Limits) ([]byte, error) {
	if size > limits.Bytes {
		return nil, TooManyBytes(limits.Bytes)
	}
	data, err := ReadAtMost(r, size, limits.Bytes)
	if err != nil {
		return nil, err
	}
	var packing string
	switch {
	case bytes.HasPrefix(data, []byte("\x1f\x8b")):
		packing = "gzip"
		data, err = unpackGzip(data, limits)
	case bytes.HasPrefix(data, []byte(xzMagic)):
		packing = "xz"
		data, err = unpackXZ(data, limits)
	}
	if err != nil && !errors.Is(err, ErrLimit) {
		return nil, fmt.Errorf("truncated or damaged %s file: %w", packing, err)
	}
	return data, err
}

func unpackGzip(data []byte, limits Limits) ([]byte, error) {
	unpacked, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	// The trailer claims a size, which is believed only as far as it is likely.
	most, claimed := limits.MostUnpacked(len(data)), int64(binary.LittleEndian.Uint32(data[len(data)-4:]))
	return ReadAtMost(unpacked, min(claimed, most, 64*int64(len(data))), most)
}

// ReadAtMost reads all of r, and fails if that is more than most bytes.
func ReadAtMost(r io.Reader, expected, most int64) ([]byte, error) {
	buffer := bytes.NewBuffer(make([]byte, 0, expected+bytes.MinRead))
	if _, err := buffer.ReadFrom(io.LimitReader(r, most)); err != nil {
		return nil, err
	}
	switch _, err := io.ReadFull(r, make([]byte, 1)); {
	case err == nil:
		return nil, TooManyBytes(most)
	case !errors.Is(err, io.EOF):
		return nil, err
	}
	return buffer.Bytes(), nil
}

// SplitName returns a file's name without its folder, its extension and any
// ".gz" or ".xz", and that extension in lower case.
func SplitName(path string) (stem, extension string) {
	name := filepath.Base(Uncompressed(path))
	extension = filepath.Ext(name)
	return strings.TrimSuffix(name, extension), strings.ToLower(extension)
}

// compression returns ".gz", ".xz" or "", by a file's name.
func compression(path string) string {
	if extension := strings.ToLower(filepath.Ext(path)); extension == ".gz" || extension == ".xz" {
		return extension
	}
	return ""
}

// Uncompressed returns a path without its ".gz" or ".xz".
func Uncompressed(path string) string { return path[:len(path)-len(compression(path))] }

// LineError is a fault at a line of a text file.
type LineError struct {
	Line int
	Err  error
}

func (e LineError) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Err) }

func (e LineError) Unwrap() error { return e.Err }

// Locate puts the file's name before an error.
func (in *Input) Locate(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", in.Name, err)
}

// ErrEmpty refuses a file with nothing to read.
var ErrEmpty = errors.New("the file is empty, or has only comments")
