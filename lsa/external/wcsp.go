package external

import (
	"bufio"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
)

const (
	// rangeBits is the range that toulbar2 allows itself for a UAI file. It leaves room
	// for sums of forbidding costs.
	rangeBits = 52
	// pollPeriod is the number of costs between two looks at the run's limits.
	pollPeriod = 1 << 14
)

// costNetwork is a model as tables of whole costs, for toulbar2's wcsp format.
// The energy of a labelling is at least that of the sum of its costs.
type costNetwork struct {
	labels   []int
	tables   []shiftedTable
	offset   float64 // the constant and the tables' least costs; +Inf if a table forbids everything
	exponent int     // a whole cost of 1 is 2^exponent

	interrupted func() error
	visited     int
}

// shiftedTable is a table less its least cost.
type shiftedTable struct {
	costTable
	least  float64
	listed int // how many costs lie above that
}

func newCostNetwork(m lsa.Model, interrupted func() error) (*costNetwork, error) {
	c := &costNetwork{labels: make([]int, m.NumVariables()), interrupted: interrupted}
	for p := range c.labels {
		c.labels[p] = m.NumLabels(p)
	}
	var offset numeric.Sum
	var span float64
	err := forEachTable(m, func(table costTable) error {
		t, most := shiftedTable{costTable: table, least: math.Inf(1)}, math.Inf(-1)
		err := c.visit(table, func(k int, cost float64) {
			if cost < t.least {
				t.least, t.listed = cost, k
			} else if cost > t.least {
				t.listed++
			}
			if !math.IsInf(cost, 1) {
				most = max(most, cost)
			}
		})
		if math.IsInf(t.least, 1) {
			c.offset = t.least
			return err
		}
		offset.Add(t.least)
		if span += most - t.least; t.listed > 0 {
			// A variable with one label changes no table, and can crash toulbar2's reader.
			t.variables = slices.DeleteFunc(slices.Clone(t.variables), func(p int) bool { return c.labels[p] == 1 })
			c.tables = append(c.tables, t)
		}
		return err
	})
	_, exponent := math.Frexp(span)
	c.offset, c.exponent = c.offset+offset.Value(), exponent-rangeBits
	return c, err
}

// visit goes through a table's costs until the run ends.
func (c *costNetwork) visit(t costTable, see func(k int, cost float64)) error {
	size := 1
	for _, p := range t.variables {
		size *= c.labels[p]
	}
	for k := range size {
		if c.visited++; c.visited%pollPeriod == 0 {
			if err := c.interrupted(); err != nil {
				return err
			}
		}
		see(k, t.cost(k))
	}
	return nil
}

func (c *costNetwork) energy(cost int64) float64 {
	return c.offset + math.Ldexp(float64(cost), c.exponent)
}

// write stops short if the run ends.
func (c *costNetwork) write(out *bufio.Writer) {
	const forbidden = 1<<rangeBits + 1<<(rangeBits-8)
	fmt.Fprintln(out, "lsalab", len(c.labels), slices.Max(append([]int{1}, c.labels...)), len(c.tables), int64(forbidden))
	text := numberedText{out}
	for _, k := range c.labels {
		text.numbered("", k, " ")
	}
	for _, t := range c.tables {
		text.numbered("\n", len(t.variables), "")
		size := 1
		for _, p := range t.variables {
			text.numbered(" ", p, "")
			size *= c.labels[p]
		}
		text.numbered(" 0 ", t.listed, "") // the labellings that are not listed cost 0
		err := c.visit(t.costTable, func(k int, cost float64) {
			if cost == t.least {
				return
			}
			text.put("\n")
			stride := size
			for _, p := range t.variables {
				stride /= c.labels[p]
				text.numbered("", k/stride%c.labels[p], " ")
			}
			text.put(strconv.FormatInt(int64(min(math.Ldexp(cost-t.least, -c.exponent), forbidden)), 10))
		})
		if err != nil {
			return
		}
	}
	text.put("\n")
}
