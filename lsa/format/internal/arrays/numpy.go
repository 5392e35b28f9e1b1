package arrays

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/internal/npy"
	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/format/internal/triplets"
)

// A .npy file is a matrix Q. A .npz file is a zip archive of .npy files: a lone matrix,
// one of SciPy's sparse matrices, or the arrays of an energy that docs/reference/format-details.md lists.

// npzVersion is that of the arrays of an energy.
const npzVersion = 1

// IsZip reports whether data starts as a zip archive does.
func IsZip(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

// ReadNumPy reads a .npy or .npz file.
func ReadNumPy(in *codec.Input) (*codec.Problem, error) {
	s := newArraySet(in)
	if IsZip(in.Data) {
		if err := s.addArchive(); err != nil {
			return nil, err
		}
	} else if err := s.addNumPy("the array", in.Data); err != nil {
		return nil, err
	}
	switch chosen := in.Options.Group; {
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
	archive, err := zip.NewReader(bytes.NewReader(s.in.Data), int64(len(s.in.Data)))
	if err != nil {
		return fmt.Errorf("truncated or damaged .npz file, zip archive or spreadsheet: %w", err)
	}
	most, size := s.in.Limits.MostUnpacked(len(s.in.Data)), 0.0
	for _, file := range archive.File {
		if !strings.HasSuffix(file.Name, ".npy") {
			return errors.New("it is a zip archive or a spreadsheet, not NumPy's .npz; unpack it, or export it as CSV")
		}
		size += float64(file.UncompressedSize64)
	}
	if size > float64(most) {
		return codec.TooManyBytes(most)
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
	return codec.ReadAtMost(r, size, size)
}

func (s *arraySet) readEnergyArchive() (*codec.Problem, error) {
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

// WriteNumPy writes a .npy or .npz file.
func WriteNumPy(out *codec.Output, p *codec.Problem) error {
	if out.Extension == ".npy" {
		return writeNumPyMatrix(out, p)
	}
	a, err := pairwiseArraysOf(p.Model)
	if err != nil {
		return err
	}
	out.KeptGrid, out.KeptVolume = true, true
	archive, pairs := zip.NewWriter(out.W), len(a.pairs)/2
	failures := []error{
		addToArchive(archive, "version", nil, []int32{npzVersion}),
		addToArchive(archive, "constant", nil, []float64{a.constant}),
		addToArchive(archive, "unaries", []int{a.numVariables(), a.labels}, a.unaries),
		addToArchive(archive, "pairs", []int{pairs, 2}, a.pairs),
		addToArchive(archive, "weights", []int{pairs, a.labels, a.labels}, a.tables),
	}
	var lengths []int32
	for _, length := range slices.Backward(a.shape.Lengths()) {
		lengths = append(lengths, int32(length))
	}
	if lengths != nil {
		failures = append(failures, addToArchive(archive, "shape", []int{len(lengths)}, lengths))
	}
	if spacing := a.shape.Volume.Spacing; len(lengths) == 3 {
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
func writeNumPyMatrix(out *codec.Output, p *codec.Problem) error {
	l, err := triplets.Of(p.Model, triplets.List{Twice: true})
	if err != nil {
		return err
	}
	if l.N > codec.MostDenseVariables {
		return codec.CannotHold(fmt.Sprintf("a dense matrix of %d variables is too large; write .npz", l.N))
	}
	if err := out.DropConstant(l.Constant); err != nil {
		return err
	}
	q := make([]float64, l.N*l.N)
	for _, e := range l.Entries {
		q[int(e.I)*l.N+int(e.J)], q[int(e.J)*l.N+int(e.I)] = e.W, e.W
	}
	return npy.Write(out.W, []int{l.N, l.N}, q)
}
