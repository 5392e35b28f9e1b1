package format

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
			list = append(list, Format(c.format))
		}
	}
	return list
}

// Meaning says what function the entries i, j, w of a matrix or a list stand for.
type Meaning string

// The meanings of a matrix or a list.
const (
	// AsQUBO is Σ w·x_i·x_j over 0 and 1.
	AsQUBO Meaning = "qubo"
	// AsMaxCut is a graph, in which the weight of the cut edges is maximised. A symmetric
	// matrix, or a list that has every edge both ways round, counts each edge once.
	AsMaxCut Meaning = "maxcut"
	// AsSpins is Σ w·s_i·s_j over −1 and +1, with the fields w·s_i on the diagonal.
	AsSpins Meaning = "spins"
)
