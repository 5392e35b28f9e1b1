// Command growthplot draws the output of BenchmarkGrowth, for the manual.
//
//	go test ./benchmarks -run '^$' -bench Growth | go run ./tools/growthplot docs/img/growth.png
package main

import (
	"errors"
	"io"
	"log"
	"os"
	"regexp"
	"strconv"

	"github.com/go-gota/gota/dataframe"

	"github.com/lsalab/lsalab/viz"
)

var result = regexp.MustCompile(`BenchmarkGrowth/(\S+)/side=(\d+).*\s(\S+) ns/step.*\s(\S+) peak-B`)

type point struct {
	Set       string  `dataframe:"method"`
	Pixels    float64 `dataframe:"pixels"`
	Seconds   float64 `dataframe:"seconds a step"`
	Megabytes float64 `dataframe:"peak megabytes"`
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: growthplot OUT.png < benchmark output")
	}
	if err := draw(os.Stdin, os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func draw(r io.Reader, path string) error {
	output, err := io.ReadAll(r)
	if err != nil {
		return err
	}
	var points []point
	for _, m := range result.FindAllStringSubmatch(string(output), -1) {
		var v [3]float64
		for i := range v {
			if v[i], err = strconv.ParseFloat(m[2+i], 64); err != nil {
				return err
			}
		}
		points = append(points, point{"synthetic " + m[1], v[0] * v[0], v[1] / 1e9, v[2] / 1e6})
	}
	if len(points) == 0 {
		return errors.New("the input has no result of BenchmarkGrowth")
	}
	frame := dataframe.LoadStructs(points)
	return viz.Beside(viz.Means(frame, "pixels", "seconds a step"), viz.Means(frame, "pixels", "peak megabytes")).LogX().LogY().Save(path)
}
