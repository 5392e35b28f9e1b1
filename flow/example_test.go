package flow_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/lsalab/lsalab/flow"
)

// A row of four pixels with a hard seed at each end is cut at its weakest edge.
// A third seed moves the cut, and the second solve reuses the first.
func Example() {
	edges := []flow.Edge{
		{From: 0, To: 1, Capacity: 5, Reverse: 5},
		{From: 1, To: 2, Capacity: 2, Reverse: 2},
		{From: 2, To: 3, Capacity: 4, Reverse: 4},
	}
	g, err := flow.New(4, slices.Values(edges))
	if err != nil {
		log.Fatal(err)
	}
	seed := math.Inf(1)
	if err := errors.Join(g.SetTerminals(0, seed, 0), g.SetTerminals(3, 0, seed)); err != nil {
		log.Fatal(err)
	}
	value, err := g.Solve(context.Background())
	fmt.Println(value, g.Side(1), g.Side(2), err)

	if err := g.SetTerminals(2, seed, 0); err != nil {
		log.Fatal(err)
	}
	value, err = g.Solve(context.Background())
	fmt.Println(value, g.Side(1), g.Side(2), err)
	// Output:
	// 2 source sink <nil>
	// 4 source source <nil>
}

// A noisy picture of a square is cleaned by one cut.
func ExampleGrid() {
	const width, height = 6, 4
	const picture = "#....." + ".####." + ".#.##." + ".####."
	smoothness := func(p, q int) float64 { return 0.3 }
	g, err := flow.NewGrid(width, height, 1,
		flow.GridEdges{X: 1, Capacity: smoothness},
		flow.GridEdges{Y: 1, Capacity: smoothness})
	if err != nil {
		log.Fatal(err)
	}
	for p, pixel := range picture {
		source, sink := 0.0, 0.5
		if pixel == '#' {
			source, sink = 0.5, 0
		}
		if err := g.SetTerminals(p, source, sink); err != nil {
			log.Fatal(err)
		}
	}
	value, err := g.Solve(context.Background())
	fmt.Printf("%.1f %v %v %v\n", value, g.Side(0), g.Side(2+2*width), err)
	// Output: 4.0 sink source <nil>
}
