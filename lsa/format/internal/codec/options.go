package codec

import "fmt"

// Format mirrors the type of package format, whose comments explain it.
type Format string

// Meaning mirrors the type of package format.
type Meaning string

// Options mirrors the type of package format.
type Options struct {
	Format          Format
	Meaning         Meaning
	Maximize        bool
	Instance        int
	Group, Evidence string
	Limits          Limits // as given, without the defaults
}

// The formats.
const (
	OpenGM       Format = "opengm"
	UAI          Format = "uai"
	ORLib        Format = "orlib"
	BiqMac       Format = "biqmac"
	MaxCut       Format = "maxcut"
	QUBO         Format = "qubo"
	QPBO         Format = "qpbo"
	Dimod        Format = "dimod"
	MatrixMarket Format = "mtx"
	CSV          Format = "csv"
	LSA          Format = "lsa"
	NumPy        Format = "numpy"
	MATLAB       Format = "matlab"
	QPLIB        Format = "qplib"
	WCSP         Format = "wcsp"
	UAILog       Format = "uai-lg"
	COOBinary    Format = "coo-binary"
	COOSpin      Format = "coo-spin"
	CSVList      Format = "csv-list"
	CSVMatrix    Format = "csv-matrix"
)

// The meanings.
const (
	AsQUBO   Meaning = "qubo"
	AsMaxCut Meaning = "maxcut"
	AsSpins  Meaning = "spins"
)

// Check refuses a meaning that is none of those.
func (m Meaning) Check() error {
	if m != "" && m != AsQUBO && m != AsMaxCut && m != AsSpins {
		return fmt.Errorf("the meaning (Options.Meaning) is %s, not qubo, maxcut or spins", Quote(string(m)))
	}
	return nil
}
