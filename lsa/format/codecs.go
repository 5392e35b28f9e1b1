package format

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/lsa/format/internal/arrays"
	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/format/internal/factorgraph"
	"github.com/lsalab/lsalab/lsa/format/internal/lists"
	"github.com/lsalab/lsalab/lsa/format/internal/sheets"
)

// sense says whether a format's values are minimised or maximised.
type sense uint8

const (
	unrecorded sense = iota // minimised unless the user says otherwise
	minimized
	maximized
	recorded // each file says which
)

type formatRow struct {
	format     codec.Format
	formOf     codec.Format // the format that this is one form of
	extensions string
	sense      sense
	read       func(*codec.Input) (*codec.Problem, error)
	write      func(*codec.Output, *codec.Problem) error
}

func codecs() []formatRow {
	return []formatRow{
		{codec.OpenGM, "", ".h5 .hdf5 .hdf .gm", unrecorded, factorgraph.ReadOpenGM, factorgraph.WriteOpenGM},
		{codec.UAI, "", ".uai", minimized, factorgraph.ReadUAI, factorgraph.WriteUAI},
		{codec.ORLib, "", ".orlib", maximized, lists.ReadORLib, lists.WriteORLib},
		{codec.BiqMac, "", ".sparse .biqmac .qs", minimized, lists.ReadBiqMac, lists.WriteBiqMac},
		{codec.MaxCut, "", ".mc .maxcut .rudy .gset", maximized, lists.ReadMaxCut, lists.WriteMaxCut},
		{codec.QUBO, "", ".qubo", unrecorded, lists.ReadQUBO, lists.WriteQUBO},
		{codec.QPBO, "", ".qpbo", recorded, lists.ReadQPBO, lists.WriteQPBO},
		{codec.Dimod, "", ".json .coo", unrecorded, lists.ReadDimod, lists.WriteDimod},
		{codec.MatrixMarket, "", ".mtx .mm", unrecorded, lists.ReadMatrixMarket, lists.WriteMatrixMarket},
		{codec.CSV, "", ".csv .tsv", unrecorded, sheets.ReadCSV, sheets.WriteCSV},
		{codec.LSA, "", ".lsa", unrecorded, readStored, writeStored},
		{codec.NumPy, "", ".npz .npy", unrecorded, arrays.ReadNumPy, arrays.WriteNumPy},
		{codec.MATLAB, "", ".mat", unrecorded, arrays.ReadMATLAB, arrays.WriteMATLAB},
		{codec.QPLIB, "", ".qplib", recorded, lists.ReadQPLIB, lists.WriteQPLIB},
		{codec.WCSP, "", ".wcsp", minimized, factorgraph.ReadWCSP, nil},
		{codec.UAILog, codec.UAI, ".lg", minimized, factorgraph.ReadUAI, factorgraph.WriteUAI},
		{codec.COOBinary, codec.Dimod, "", unrecorded, lists.ReadCOO, lists.WriteCOO},
		{codec.COOSpin, codec.Dimod, "", unrecorded, lists.ReadCOO, lists.WriteCOO},
		{codec.CSVList, codec.CSV, "", unrecorded, sheets.ReadCSV, sheets.WriteCSV},
		{codec.CSVMatrix, codec.CSV, "", unrecorded, sheets.ReadCSV, sheets.WriteCSV},
	}
}

// codecOf takes the file's extension too, which tells UAI's two forms apart.
func codecOf(f codec.Format, extension string) (formatRow, error) {
	if strings.EqualFold(string(f), string(codec.UAI)) && extension == ".lg" {
		f = codec.UAILog
	}
	for _, c := range codecs() {
		if strings.EqualFold(string(c.format), string(f)) {
			return c, nil
		}
	}
	return formatRow{}, fmt.Errorf("unknown format %q; the formats are %s", f, formatNames())
}

func (c formatRow) is(f codec.Format) bool { return c.format == f || c.formOf == f }

func formatNames() string {
	var names []string
	for _, c := range codecs() {
		names = append(names, string(c.format))
	}
	return strings.Join(names, ", ")
}

// formatOfExtension returns "" if no format has that extension.
func formatOfExtension(extension string) codec.Format {
	for _, c := range codecs() {
		if slices.Contains(strings.Fields(c.extensions), extension) {
			return c.format
		}
	}
	return ""
}
