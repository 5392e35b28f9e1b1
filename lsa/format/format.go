package format

import (
	"fmt"
	"slices"
	"strings"
)

// Format names a file format, as the command line does.
type Format string

// The formats of models. docs/reference/formats.md gives their conventions.
const (
	OpenGM       Format = "opengm" // OpenGM's HDF5
	UAI          Format = "uai"    // tables of probabilities, or their logarithms in a .LG file
	ORLib        Format = "orlib"  // OR-Library's bqp files
	BiqMac       Format = "biqmac" // the .sparse files of the Biq Mac library
	MaxCut       Format = "maxcut" // rudy and Gset graphs
	QUBO         Format = "qubo"   // qbsolv's .qubo
	QPBO         Format = "qpbo"   // toulbar2's .qpbo
	Dimod        Format = "dimod"  // dimod's JSON or COO form
	MatrixMarket Format = "mtx"    // a matrix Q
	CSV          Format = "csv"    // a matrix Q, or a list of i, j, w
	LSA          Format = "lsa"    // our own, which keeps every bit and the grid
	NumPy        Format = "numpy"  // a matrix Q in a .npy or .npz file, or an energy in a .npz file
	MATLAB       Format = "matlab" // a matrix Q or an energy in a MAT-file of version 5 to 7
	QPLIB        Format = "qplib"  // QPLIB's unconstrained binary problems
	WCSP         Format = "wcsp"   // toulbar2's tables of costs, which are only read
)

// These settle which form of a format is meant, where the file does not.
const (
	UAILog    Format = "uai-lg"     // UAI with natural logarithms
	COOBinary Format = "coo-binary" // dimod's COO form on 0 and 1
	COOSpin   Format = "coo-spin"   // dimod's COO form on ±1
	CSVList   Format = "csv-list"   // a list of i, j, w
	CSVMatrix Format = "csv-matrix" // a matrix Q
)

// Formats returns the formats of models that can be both read and written, which is
// all but [WCSP].
func Formats() []Format {
	var list []Format
	for _, c := range codecs() {
		if c.write != nil {
			list = append(list, c.format)
		}
	}
	return list
}

// sense says whether a format's values are minimised or maximised.
type sense uint8

const (
	unrecorded sense = iota // minimised unless the user says otherwise
	minimized
	maximized
	recorded // each file says which
)

type codec struct {
	format     Format
	formOf     Format // the format that this is one form of
	extensions string
	sense      sense
	read       func(*input) (*Problem, error)
	write      func(*output, *Problem) error
}

func codecs() []codec {
	return []codec{
		{OpenGM, "", ".h5 .hdf5 .hdf .gm", unrecorded, readOpenGM, writeOpenGM},
		{UAI, "", ".uai", minimized, readUAI, writeUAI},
		{ORLib, "", ".orlib", maximized, readORLib, writeORLib},
		{BiqMac, "", ".sparse .biqmac .qs", minimized, readBiqMac, writeBiqMac},
		{MaxCut, "", ".mc .maxcut .rudy .gset", maximized, readMaxCut, writeMaxCut},
		{QUBO, "", ".qubo", unrecorded, readQUBO, writeQUBO},
		{QPBO, "", ".qpbo", recorded, readQPBO, writeQPBO},
		{Dimod, "", ".json .coo", unrecorded, readDimod, writeDimod},
		{MatrixMarket, "", ".mtx .mm", unrecorded, readMatrixMarket, writeMatrixMarket},
		{CSV, "", ".csv .tsv", unrecorded, readCSV, writeCSV},
		{LSA, "", ".lsa", unrecorded, readStored, writeStored},
		{NumPy, "", ".npz .npy", unrecorded, readNumPy, writeNumPy},
		{MATLAB, "", ".mat", unrecorded, readMATLAB, writeMATLAB},
		{QPLIB, "", ".qplib", recorded, readQPLIB, writeQPLIB},
		{WCSP, "", ".wcsp", minimized, readWCSP, nil},
		{UAILog, UAI, ".lg", minimized, readUAI, writeUAI},
		{COOBinary, Dimod, "", unrecorded, readCOO, writeCOO},
		{COOSpin, Dimod, "", unrecorded, readCOO, writeCOO},
		{CSVList, CSV, "", unrecorded, readCSV, writeCSV},
		{CSVMatrix, CSV, "", unrecorded, readCSV, writeCSV},
	}
}

// codecOf takes the file's extension too, which tells UAI's two forms apart.
func codecOf(f Format, extension string) (codec, error) {
	if strings.EqualFold(string(f), string(UAI)) && extension == ".lg" {
		f = UAILog
	}
	for _, c := range codecs() {
		if strings.EqualFold(string(c.format), string(f)) {
			return c, nil
		}
	}
	return codec{}, fmt.Errorf("unknown format %q; the formats are %s", f, formatNames())
}

func (c codec) is(f Format) bool { return c.format == f || c.formOf == f }

func formatNames() string {
	var names []string
	for _, c := range codecs() {
		names = append(names, string(c.format))
	}
	return strings.Join(names, ", ")
}

// formatOfExtension returns "" if no format has that extension.
func formatOfExtension(extension string) Format {
	for _, c := range codecs() {
		if slices.Contains(strings.Fields(c.extensions), extension) {
			return c.format
		}
	}
	return ""
}
