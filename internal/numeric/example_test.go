package numeric_test

import (
	"fmt"

	"github.com/lsalab/lsalab/internal/numeric"
)

func Example() {
	sum := numeric.SumOf(1e20)
	sum.Add(0.25)
	sum.Add(-1e20)
	fmt.Println(sum.Value())
	// Output: 0.25
}
