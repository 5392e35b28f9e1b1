package codec

import (
	"errors"
	"fmt"
	"strings"

	"github.com/lsalab/lsalab/lsa"
)

var meanings = map[Format]string{
	MaxCut:    "a graph, as in Gset and rudy: maximise the weight of the cut edges",
	BiqMac:    "minimise x'Qx over 0 and 1; an off-diagonal entry counts twice",
	QPBO:      "the same as biqmac",
	ORLib:     "maximise x'Qx over 0 and 1; an off-diagonal entry counts twice",
	CSV:       "a square matrix Q, or a list of i, j, w, over 0 and 1",
	CSVList:   "each row i, j, w adds w·x_i·x_j, over 0 and 1",
	CSVMatrix: "the rows of a square matrix Q: minimise x'Qx over 0 and 1",
	COOBinary: "each row i j w adds w·x_i·x_j, over 0 and 1",
	COOSpin:   "each row i j w adds w·s_i·s_j, or w·s_i if i = j, over −1 and +1",
}

// Ambiguous returns an [ErrAmbiguous] that lists the formats to choose from.
func Ambiguous(cause string, choices ...Format) error {
	var list strings.Builder
	for _, f := range choices {
		fmt.Fprintf(&list, "\n  --format %-10s  %s", f, meanings[f])
	}
	return fmt.Errorf("%w: %s; choose with --format (Options.Format):%s", ErrAmbiguous, cause, &list)
}

// CannotHold is the error of a writer whose format has no place for a part of the model.
func CannotHold(what string) error { return fmt.Errorf("%w: %s", lsa.ErrUnsupported, what) }

// Advice on files that are not read.
const (
	ConvertByToulbar2 = "convert it with: toulbar2 FILE -z=model.wcsp (which can shift and scale the costs)"
	ConvertLP         = "convert its LP form in Python: bqm, _ = dimod.cqm_to_bqm(dimod.lp.load(path)), which turns constraints into penalties, and " + SaveDimod
	SaveDimod         = "save json.dump(bqm.to_serializable(), file)"
	SaveEdges         = "save its edges as a CSV list of i, j, w, and read that with --meaning maxcut"
	UnpackFirst       = "unpack it first; only gzip and xz are read directly"
)

// MeaningIsStated refuses the user's meaning for a file that has its own.
func (in *Input) MeaningIsStated() error {
	return fmt.Errorf("this %s file says what its numbers mean, so it cannot be read as %s", in.Format, in.Options.Meaning)
}

// ErrAmbiguous is wrapped by the error for a file that can be read in several
// ways. The error says which, and how to choose.
var ErrAmbiguous = errors.New("ambiguous")

// ErrNoModel refuses a nil model.
var ErrNoModel = errors.New("there is no model")
