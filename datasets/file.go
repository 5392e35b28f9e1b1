package datasets

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/format"
)

// splitFormat parts "orlib,instance=3:bqp50.txt" at its colon. The first part,
// which says how to read the file, is empty unless it starts with a format or an option
// that needs none.
func splitFormat(pattern string) (reading, rest string) {
	reading, rest, found := strings.Cut(pattern, ":")
	name, _, _ := strings.Cut(reading, ",")
	if !found || !isFormat(name) && !strings.HasPrefix(name, "meaning=") && !strings.HasPrefix(name, "grid=") {
		return "", pattern
	}
	return reading, rest
}

func isFormat(name string) bool {
	return slices.Contains(append(format.Formats(), format.WCSP), format.Format(name))
}

// readingOptions returns what a reading has besides its format.
func readingOptions(reading string) []string {
	parts := strings.Split(reading, ",")
	if reading == "" || isFormat(parts[0]) {
		return parts[1:]
	}
	return parts
}

func parseReading(reading string) (*format.Options, error) {
	options := &format.Options{}
	if name, _, _ := strings.Cut(reading, ","); isFormat(name) {
		options.Format = format.Format(name)
	}
	for _, part := range readingOptions(reading) {
		key, value, _ := strings.Cut(part, "=")
		number, err := strconv.Atoi(value)
		switch {
		case part == "maximize":
			options.Maximize = true
		case key == "instance" && err == nil:
			options.Instance = number
		case key == "group":
			options.Group = value
		case key == "meaning":
			options.Meaning = format.Meaning(value)
		case key == "grid" && parseGrid(value, &options.Grid):
		default:
			return nil, fmt.Errorf("datasets: the option %q is not maximize, instance=N, group=NAME, meaning=NAME or grid=WxH", part)
		}
	}
	return options, nil
}

func parseGrid(text string, g *lsa.Grid) (ok bool) {
	width, height, _ := strings.Cut(text, "x")
	g.Width, _ = strconv.Atoi(width)
	g.Height, _ = strconv.Atoi(height)
	return g.Width > 0 && g.Height > 0
}

func (f dataFile) ref(reading string) Ref {
	r := Ref{name: f.name, source: f.path, err: f.err}
	if reading != "" {
		r.source = reading + ":" + f.path
	}
	r.name = strings.Join(append([]string{r.name}, readingOptions(reading)...), ",")
	options, err := parseReading(reading)
	if err != nil {
		r.err = err
	}
	r.open = func() (*Instance, error) { return f.open(options) }
	r.hash = func() (string, error) {
		contents, err := hashFile(f.path)
		if err != nil {
			return "", err
		}
		// The runs that were stored for a misread model must not be found again.
		if options != nil && format.Corrected(f.path, options.Format) {
			contents += " corrected"
		}
		// The file's name can give its format and its grid.
		return hexDigest(fmt.Appendf(nil, "%s %q %q", contents, reading, filepath.Base(f.path))), nil
	}
	return r
}

func (f dataFile) open(options *format.Options) (*Instance, error) {
	problem, err := format.ReadFile(f.path, options)
	if errors.Is(err, format.ErrAmbiguous) && options.Format == "" {
		return nil, fmt.Errorf("%w (in an instance's name, put the format first: FORMAT:%s)", err, filepath.Base(f.path))
	} else if err != nil {
		return nil, err
	}
	inst := New(f.name, problem.Model)
	inst.Maximize, inst.Notes = problem.Maximize, problem.Notes
	inst.recognizeCharacter(f.character())
	if _, binary := problem.Model.(*lsa.Energy); !binary && options.Group == "" {
		contents, err := hashFile(f.path)
		if err != nil {
			return nil, err
		}
		inst.recognizeFile(contents)
	}
	return inst, nil
}

func hashFile(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", fmt.Errorf("datasets: %w", err)
	}
	defer file.Close()
	h := sha256.New()
	if _, err := io.Copy(h, file); err != nil {
		return "", fmt.Errorf("datasets: %w", err)
	}
	return fmt.Sprintf("%x", h.Sum(nil)), nil
}
