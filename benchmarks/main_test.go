package benchmarks

import (
	"math"
	"os"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/testenv"
)

func TestMain(m *testing.M) {
	if os.Getenv(threadsAsPeer) != "" {
		actAsPeer(os.Args[1:])
		return
	}
	testenv.Main(m)
}

func nearly(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-8*(1+math.Abs(a)) }
