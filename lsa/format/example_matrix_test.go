package format_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/format"
)

func ExampleFromMatrix() {
	q := mat.NewDense(2, 2, []float64{
		-1, 3,
		0, -2,
	})
	e, err := format.FromMatrix(q, 0) // x'Qx
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(e.Eval(lsa.Labels{0, 1}))
	fmt.Println(e.Eval(lsa.Labels{1, 1}))
	// Output:
	// -2 <nil>
	// 0 <nil>
}

func ExampleReadFile() {
	problem, err := format.ReadFile("testdata/faults/with_metadata.npz", &format.Options{Group: "Q"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(problem.Format, problem.Model.NumVariables())
	// Output: numpy 3
}
