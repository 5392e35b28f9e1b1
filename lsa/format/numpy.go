package format

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/internal/npy"
)

// A .npy file is a matrix Q. A .npz file is a zip archive of .npy files: a lone matrix,
// one of SciPy's sparse matrices, or the arrays of an energy that docs/reference/format-details.md lists.

// npzVersion is that of the arrays of an energy.
const npzVersion = 1

func isZip(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

func readNumPy(in *input) (*Problem, error) {
	s := newArraySet(in)
	if isZip(in.data) {
		if err := s.addArchive(); err != nil {
			return nil, err
		}
	} else if err := s.addNumPy("the array", in.data); err != nil {
		return nil, err
	}
	switch chosen := in.options.Group; {
	case chosen == "" && (s.has("unaries") || s.has("pairs")):
		return s.readEnergyArchive()
	case chosen == "" && s.has("format") && s.has("data"):
		return s.readSciPyMatrix()
	default:
		return s.loneMatrix(chosen, "unaries, pairs and weights")
	}
}

func (s *arraySet) addNumPy(name string, data []byte) error {
	a, err := npy.Parse(data)
	if err == nil {
		s.byName[name] = array{shape: a.Shape, values: a}
	}
	return err
}

func (s *arraySet) addArchive() error {
	archive, err := zip.NewReader(bytes.NewReader(s.in.data), int64(len(s.in.data)))
	if err != nil {
		return fmt.Errorf("truncated or damaged .npz file, zip archive or spreadsheet: %w", err)
	}
	most, size := s.in.limits.mostUnpacked(len(s.in.data)), 0.0
	for _, file := range archive.File {
		if !strings.HasSuffix(file.Name, ".npy") {
			return errors.New("it is a zip archive or a spreadsheet, not NumPy's .npz; unpack it, or export it as CSV")
		}
		size += float64(file.UncompressedSize64)
	}
	if size > float64(most) {
		return tooManyBytes(most)
	}
	for _, file := range archive.File {
		name := strings.TrimSuffix(file.Name, ".npy")
		if s.has(name) {
			s.failf(name, "it is in the archive twice")
		}
		data, err := unzip(file)
		if err == nil {
			err = s.addNumPy(name, data)
		}
		if errors.As(err, new(npy.TypeError)) { // It matters only if the array is asked for.
			s.byName[name], err = array{unread: err}, nil
		}
		if s.check(name, err); s.err != nil {
			return s.err
		}
	}
	return nil
}

func unzip(file *zip.File) ([]byte, error) {
	r, err := file.Open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	size := int64(file.UncompressedSize64)
	return readAtMost(r, size, size)
}

func (s *arraySet) readEnergyArchive() (*Problem, error) {
	if version := s.scalar("version"); version != 0 && version != npzVersion {
		s.failf("version", "it is %v, but this release reads version %d", version, npzVersion)
	}
	a := s.readUnaries("unaries", len(s.byName["unaries"].shape) == 1)
	if s.has("pairs") || s.has("weights") {
		s.readPairs(a, "pairs", 2)
		if pairs := len(a.pairs) / 2; len(s.byName["weights"].shape) == 1 && a.labels == 2 {
			a.tables = productTables(s.floats("weights", pairs), 4)
		} else {
			a.tables = s.floats("weights", pairs, a.labels, a.labels)
		}
	}
	a.constant, a.shape = s.scalar("constant"), s.readShape("shape", a.numVariables())
	return s.pairwiseProblem(a)
}

func writeNumPy(out *output, p *Problem) error {
	if out.extension == ".npy" {
		return writeNumPyMatrix(out, p)
	}
	a, err := pairwiseArraysOf(p.Model)
	if err != nil {
		return err
	}
	out.keptGrid, out.keptVolume = true, true
	archive, pairs := zip.NewWriter(out.w), len(a.pairs)/2
	failures := []error{
		addToArchive(archive, "version", nil, []int32{npzVersion}),
		addToArchive(archive, "constant", nil, []float64{a.constant}),
		addToArchive(archive, "unaries", []int{a.numVariables(), a.labels}, a.unaries),
		addToArchive(archive, "pairs", []int{pairs, 2}, a.pairs),
		addToArchive(archive, "weights", []int{pairs, a.labels, a.labels}, a.tables),
	}
	var lengths []int32
	for _, length := range slices.Backward(a.shape.lengths()) {
		lengths = append(lengths, int32(length))
	}
	if lengths != nil {
		failures = append(failures, addToArchive(archive, "shape", []int{len(lengths)}, lengths))
	}
	if spacing := a.shape.volume.Spacing; len(lengths) == 3 {
		failures = append(failures, addToArchive(archive, "spacing", []int{3}, []float64{spacing[2], spacing[1], spacing[0]}))
	}
	return cmp.Or(append(failures, archive.Close())...)
}

// addToArchive does not compress, like numpy.savez.
func addToArchive[T int32 | float64](archive *zip.Writer, name string, shape []int, values []T) error {
	w, err := archive.CreateHeader(&zip.FileHeader{Name: name + ".npy"})
	if err != nil {
		return err
	}
	return npy.Write(w, shape, values)
}

// writeNumPyMatrix writes the symmetric Q.
func writeNumPyMatrix(out *output, p *Problem) error {
	l, err := entriesOf(p.Model, entryList{twice: true})
	if err != nil {
		return err
	}
	if l.n > mostDenseVariables {
		return cannotHold(fmt.Sprintf("a dense matrix of %d variables is too large; write .npz", l.n))
	}
	if err := out.dropConstant(l.constant); err != nil {
		return err
	}
	q := make([]float64, l.n*l.n)
	for _, e := range l.entries {
		q[int(e.i)*l.n+int(e.j)], q[int(e.j)*l.n+int(e.i)] = e.w, e.w
	}
	return npy.Write(out.w, []int{l.n, l.n}, q)
}
