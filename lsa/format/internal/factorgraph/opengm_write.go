package factorgraph

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/format/internal/h5"
)

// openGMFunctions are the functions of one type, as a file holds them.
type openGMFunctions struct {
	count   uint64
	indices []uint64
	values  []float64
}

var openGMTypeOfKind = map[functionKind]uint64{
	ExplicitFunction: openGMExplicit, pottsFunction: openGMPotts,
	linearFunction: openGMTruncatedAbsolute, quadraticFunction: openGMTruncatedSquared,
}

// WriteOpenGM writes OpenGM's HDF5.
func WriteOpenGM(out *codec.Output, p *codec.Problem) error {
	l, constant, err := FactorsOf(p.Model)
	if err != nil {
		return err
	}
	l.addConstant(constant, 1)
	out.KeptGrid = codec.GridInName(out.Name, len(l.Labels)) == l.grid

	types := map[uint64]*openGMFunctions{}
	for _, f := range l.functions {
		if id := openGMTypeOfKind[f.kind]; types[id] == nil {
			types[id] = &openGMFunctions{}
		}
	}
	ids := slices.Sorted(maps.Keys(types))
	datasets := []h5.Dataset{
		{Path: "/gm/factors", Counts: l.openGMFactors(ids, types)},
		{Path: "/gm/numbers-of-states", Counts: appendCounts(nil, l.Labels)},
	}
	header := []uint64{2, 0, uint64(len(l.Labels)), uint64(len(l.Factors)), uint64(len(ids))}
	for _, id := range ids {
		header = append(header, id, types[id].count)
		group := fmt.Sprintf("/gm/function-id-%d/", id)
		datasets = append(datasets, h5.Dataset{Path: group + "indices", Counts: types[id].indices}, h5.Dataset{Path: group + "values", Floats: types[id].values})
	}
	const float64Values = 1
	return h5.Write(out.W, append(datasets, h5.Dataset{Path: "/gm/header", Counts: append(header, float64Values)}))
}

// openGMFactors returns the dataset of factors, and fills the types with their
// functions. OpenGM needs each factor's variables in rising order, so a function is
// stored once for each order and shape in which it is used.
func (l *FactorList) openGMFactors(ids []uint64, types map[uint64]*openGMFunctions) []uint64 {
	type stored struct {
		axes, shape []int
		index       uint64
	}
	copies := make([][]stored, len(l.functions))
	var factors []uint64
	for id, scope := range l.All() {
		axes, shape := make([]int, len(scope)), make([]int, len(scope))
		for i := range axes {
			axes[i] = i
		}
		slices.SortFunc(axes, func(a, b int) int { return cmp.Compare(scope[a], scope[b]) })
		for i, axis := range axes {
			shape[i] = l.Labels[scope[axis]]
		}
		f := l.functions[id]
		typeID := openGMTypeOfKind[f.kind]
		at := slices.IndexFunc(copies[id], func(s stored) bool { return slices.Equal(s.axes, axes) && slices.Equal(s.shape, shape) })
		if at < 0 {
			at, copies[id] = len(copies[id]), append(copies[id], stored{axes, shape, types[typeID].count})
			types[typeID].add(f.kind, l.valuesOf(f), axes, shape)
		}
		factors = append(factors, copies[id][at].index, uint64(slices.Index(ids, typeID)), uint64(len(scope)))
		for _, axis := range axes {
			factors = append(factors, uint64(scope[axis]))
		}
	}
	return factors
}

// add stores a function whose axis i, of shape[i] labels, is axes[i] of the values.
func (t *openGMFunctions) add(kind functionKind, values []float64, axes, shape []int) {
	t.count++
	if kind != ExplicitFunction {
		t.indices, t.values = appendCounts(t.indices, shape), append(t.values, values...)
		return
	}
	t.indices = appendCounts(append(t.indices, uint64(len(shape))), shape)
	strides := make([]int, len(axes))
	for i, axis := range axes {
		strides[i] = 1
		for k, other := range axes {
			if other > axis {
				strides[i] *= shape[k]
			}
		}
	}
	for rest := range values { // the first axis runs fastest
		from := 0
		for i, k := range shape {
			from, rest = from+rest%k*strides[i], rest/k
		}
		t.values = append(t.values, values[from])
	}
}

func appendCounts(list []uint64, counts []int) []uint64 {
	for _, k := range counts {
		list = append(list, uint64(k))
	}
	return list
}
