package format

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ulikunitz/xz"

	"github.com/lsalab/lsalab/internal/npy"
	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/format/internal/codec"
)

var fuzzLimits = Limits{Variables: 1 << 10, Labels: 1 << 6, Terms: 1 << 14, TableSize: 1 << 14, Bytes: 1 << 20}

// fuzzReader seeds a format with a file of its own writing, and checks that whatever
// it reads can be written again with the same energies.
func fuzzReader(f *testing.F, format Format, seeds ...string) {
	var own bytes.Buffer
	p := &Problem{Model: brute.Random(1, brute.Shape{Variables: 4, NoUnaries: format == MaxCut, Integer: true})}
	if _, err := Write(&own, "a.qubo", p, &WriteOptions{Format: format, DropConstant: true}); err != nil && format != WCSP {
		f.Fatal(err)
	}
	for _, seed := range append(seeds, own.String()) {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if end := len(data) - 4; format == LSA && end > 0 {
			// Mend the checksum, or no change would get past it.
			data = binary.LittleEndian.AppendUint32(slices.Clone(data[:end]), crc32.ChecksumIEEE(data[:end]))
		}
		if format == NumPy {
			data = zipped(data)
		}
		p, err := Read(bytes.NewReader(data), "fuzz", &Options{Format: format, Limits: fuzzLimits})
		if err != nil {
			if !strings.HasPrefix(err.Error(), "fuzz: ") {
				t.Fatalf("the error does not name the file: %v", err)
			}
			return
		}
		again := p.Format
		if again == OpenGM || again == WCSP {
			again = UAILog // which needs no scratch file, and has a writer
		}
		var file bytes.Buffer
		if _, err := Write(&file, "again", p, &WriteOptions{Format: again}); errors.Is(err, lsa.ErrUnsupported) {
			return
		} else if err != nil {
			t.Fatal(err)
		}
		back, err := Read(&file, "again", &Options{Format: again})
		if err != nil {
			t.Fatal(err)
		}
		if !slices.ContainsFunc(back.Notes, func(note string) bool { return strings.Contains(note, "infinite") }) {
			compareEnds(t, back.Model, p.Model)
		}
	})
}

// compareEnds compares two models with all labels lowest, and all highest.
func compareEnds(t *testing.T, got, want lsa.Model) {
	x := make(lsa.Labels, want.NumVariables())
	scale := want.(interface{ Scale() float64 }).Scale() * float64(len(x))
	for range 2 {
		a, b := brute.Eval(got, x), brute.Eval(want, x)
		if a != b && !(math.Abs(a-b) <= 1e-9*(1+scale+math.Abs(b)+math.Abs(brute.Eval(want, make(lsa.Labels, len(x)))))) {
			t.Fatalf("%v has energy %v, and %v once written again", x, b, a)
		}
		for p := range x {
			x[p] = int32(want.NumLabels(p) - 1)
		}
	}
}

const (
	seedUAI  = "BAYES 3 2 3 2 2 1 0 3 2 1 0 2 0.5 1e-400 12 1 0 1 1 2 3 1 1 1 1 1 1"
	seedJSON = `{"version":{"bqm_schema":"3.0.0"},"variable_labels":["a",[1,2]],"variable_type":"SPIN","offset":1,` +
		`"linear_biases":[1,2],"quadratic_biases":[3],"quadratic_head":[0],"quadratic_tail":[1]}`
)

func FuzzDetection(f *testing.F) {
	fuzzReader(f, "", seedUAI, seedJSON, "-2 -1\n1 2 3\n", "1\n2 1\n1 2 3\n", "\xff\xfe1\x00,\x002\x00", "\x1f\x8b\x08")
}

func FuzzOpenGM(f *testing.F) {
	var seeds []string
	for _, name := range []string{"chunked.h5.gz", "classic.h5.gz"} {
		in, err := codec.Load(filepath.Join("testdata", name), codec.Limits{})
		if err != nil {
			f.Fatal(err)
		}
		seeds = append(seeds, string(in.Data))
	}
	fuzzReader(f, OpenGM, seeds...)
}

func FuzzUAI(f *testing.F)    { fuzzReader(f, UAI, seedUAI, "MARKOV 3 2 1 2 2 0 3 0 1 2 1 0 4 1 2 3 4") }
func FuzzUAILog(f *testing.F) { fuzzReader(f, UAILog, seedUAI, "MARKOV 1 2 1 1 0 2 -inf -1e20") }
func FuzzORLib(f *testing.F)  { fuzzReader(f, ORLib, "2\n1 0\n2 1\n1 2 3\n") }
func FuzzBiqMac(f *testing.F) { fuzzReader(f, BiqMac, "2 2\n1 2 3\n2 1 1D+3 # note\n") }
func FuzzMaxCut(f *testing.F) { fuzzReader(f, MaxCut, "3 2 J\r\n1 2 0.1\r\n2 2 1\r\n") }
func FuzzQUBO(f *testing.F)   { fuzzReader(f, QUBO, "c lsalab constant 2\np qubo 0 2 0 1\n1 0 2\n") }
func FuzzQPBO(f *testing.F)   { fuzzReader(f, QPBO, "-2 -2\n1 1 0.5\n1 2 3\n") }
func FuzzDimod(f *testing.F)  { fuzzReader(f, Dimod, seedJSON, "# vartype=SPIN\n3 9 0.5\n") }

func FuzzMatrixMarket(f *testing.F) {
	fuzzReader(f, MatrixMarket, "%%MatrixMarket matrix array real symmetric\n2 2\n1\n2\n3\n", "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n")
}

func FuzzCSV(f *testing.F) {
	fuzzReader(f, CSV, "Title\n;a;b\na;1,5;2\nb;;3\n", ",u,v,w\n0,a,b,1\n", "0 1 2 3\n1 0 0 0\n2 0 0 0\n3 0 0 \"1\"\n", "sep=,\n1\n2,3\n")
}

func FuzzWCSP(f *testing.F) {
	fuzzReader(f, WCSP, "a 3 3 4 9\n2 3 3\n-2 0 1 1 2\n0 0 9\n1 2 4\n2 0 2 1 -1\n0 3 0\n3 0 1 2 0 1\n1 1 1 5\n")
}

func FuzzQPLIB(f *testing.F) {
	fuzzReader(f, QPLIB, "! x\na\nLBB\nmaximize\n2 remark\n1.5\n1\n2 3\n4\n1e30\n0\n0\n0\n0\n2\n1 a\n2 b\n0\n")
}

func FuzzMeanings(f *testing.F) {
	for _, seed := range []string{"source,target\na,b\nb,c\n", "0,1\n1,0\n", "3 1\n1 2 1\n", "c scale : 2\nc offset : 1\np qubo 0 2 0 1\n0 1 1\n"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, o := range []Options{{Format: MaxCut}, {Meaning: AsMaxCut}, {Meaning: AsSpins}} {
			o.Limits = fuzzLimits
			if p, err := Read(bytes.NewReader(data), "fuzz", &o); err == nil && p.Spin != (o.Meaning == AsSpins) {
				t.Fatalf("with %+v, spin is %v", o, p.Spin)
			}
		}
	})
}

// memberMark parts the name of an archive's member from its data, and both from the next.
const memberMark = "<|>"

// zipped packs members into an archive, since no change to a finished one would pass its checksums.
func zipped(data []byte) []byte {
	parts := bytes.Split(data, []byte(memberMark))
	if len(parts) == 1 {
		return data
	}
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for k := 1; k < len(parts); k += 2 {
		if w, err := archive.CreateHeader(&zip.FileHeader{Name: string(parts[k-1]) + ".npy"}); err == nil {
			_, _ = w.Write(parts[k])
		}
	}
	_ = archive.Close()
	return file.Bytes()
}

func FuzzNumPy(f *testing.F) {
	member := func(name string, shape []int, values ...uint8) string {
		var file strings.Builder
		if err := npy.Write(&file, shape, values); err != nil {
			f.Fatal(err)
		}
		return name + memberMark + file.String() + memberMark
	}
	sparse := func(layout string) string {
		return strings.Replace(member("format", []int{3}, []byte(layout)...), "'|u1', 'fortran_order': False, 'shape': (3,)", "'|S3', 'fortran_order': False, 'shape': (1,)", 1) +
			member("shape", []int{2}, 2, 2)
	}
	one, two := []int{1}, []int{2}
	fuzzReader(f, NumPy, member("q", []int{2, 2}, 1, 2, 3, 4),
		member("unaries", two, 1, 2)+member("pairs", []int{1, 2}, 0, 1)+member("weights", one, 3)+member("shape", []int{3}, 1, 2, 1),
		sparse("csc")+member("data", one, 5)+member("indices", one, 1)+member("indptr", []int{3}, 0, 1, 1),
		sparse("bsr")+member("data", []int{1, 1, 2}, 5, 6)+member("indices", one, 0)+member("indptr", []int{3}, 0, 1, 1),
		sparse("coo")+member("data", one, 5)+member("row", one, 1)+member("col", one, 0),
		sparse("dia")+member("data", []int{1, 2}, 5, 6)+member("offsets", one, 1))
}

func FuzzMATLAB(f *testing.F) {
	data, err := os.ReadFile(filepath.Join("testdata", "struct.mat"))
	if err != nil {
		f.Fatal(err)
	}
	fuzzReader(f, MATLAB, string(data))
}

func FuzzXZ(f *testing.F) {
	var file bytes.Buffer
	w, err := xz.WriterConfig{BlockSize: 40}.NewWriter(&file)
	if err == nil {
		_, err = w.Write([]byte(seedUAI))
	}
	if err := errors.Join(err, w.Close()); err != nil {
		f.Fatal(err)
	}
	fuzzReader(f, "", file.String())
}

func FuzzStored(f *testing.F) {
	var seeds []string
	for _, text := range []string{seedUAI, "MARKOV 2 2 2 1 2 0 1 4 1 0 2 3", "MARKOV 2 2 3 1 2 0 1 6 1 0 2 3 4 5"} {
		var file bytes.Buffer
		p, err := Read(strings.NewReader(text), "a.uai", nil)
		if err == nil {
			_, err = Write(&file, "a.lsa", p, nil)
		}
		if err != nil {
			f.Fatal(err)
		}
		seeds = append(seeds, file.String())
	}
	fuzzReader(f, LSA, seeds...)
}

func FuzzDIMACS(f *testing.F) {
	f.Add([]byte("c x\np max 3 2\nn 1 s\nn 3 t\na 1 2 1.5\na 2 3 inf\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		in, err := codec.LoadFrom(bytes.NewReader(data), "fuzz", 0, fuzzLimits.internal())
		if err != nil {
			return
		}
		if network, err := readDIMACS(in); err == nil && network.check() != nil {
			t.Fatal(network.check())
		}
	})
}

func FuzzLabels(f *testing.F) {
	for _, seed := range []string{"[1, -1, 1]", "MPE\n1\n3 0 0 0\n-BEGIN-\n3 1 0 1\n", "1\n2 0 1 2 0\n"} {
		f.Add([]byte(seed))
	}
	m := brute.Random(1, brute.Shape{Variables: 3})
	f.Fuzz(func(t *testing.T, data []byte) {
		if x, err := readLabels(data, m); err == nil && x.Check(m) != nil {
			t.Fatal(x.Check(m))
		}
	})
}
