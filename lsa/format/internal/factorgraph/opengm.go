package factorgraph

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/format/internal/h5"
)

// The identifiers of OpenGM's function types.
const (
	openGMExplicit          = 16000
	openGMAbsolute          = 16002
	openGMTruncatedAbsolute = 16003
	openGMSquared           = 16004
	openGMTruncatedSquared  = 16005
	openGMPotts             = 16006
	openGMPottsN            = 16007
	openGMConstant          = 16008
)

// openGMType says how the functions of one type are stored.
type openGMType struct {
	kind     functionKind
	pairwise bool // the shape is not preceded by the order
	values   int  // of one function, unless it is explicit
}

var openGMTypes = map[uint64]openGMType{
	openGMExplicit:          {kind: ExplicitFunction},
	openGMAbsolute:          {kind: linearFunction, pairwise: true, values: 1},
	openGMTruncatedAbsolute: {kind: linearFunction, pairwise: true, values: 2},
	openGMSquared:           {kind: quadraticFunction, pairwise: true, values: 1},
	openGMTruncatedSquared:  {kind: quadraticFunction, pairwise: true, values: 2},
	openGMPotts:             {kind: pottsFunction, pairwise: true, values: 2},
	openGMPottsN:            {kind: pottsFunction, values: 2},
	openGMConstant:          {kind: ConstantFunction, values: 1},
}

var unsupportedOpenGMTypes = map[uint64]string{
	15995: "label cost", 15996: "sum constraint", 15997: "limit on the number of labels", 15998: "label order",
	15999: "linear constraint", 16001: "sparse", 16009: "static single-site", 16010: "dynamic single-site",
	16011: "generalised Potts", 16033: "field of experts", 16100: "Python", 16165: "learnable Potts",
	16166: "learnable unary", 16167: "learnable weighted sum",
}

// openGMReader fills a factorList from the group that holds a model.
type openGMReader struct {
	FactorList
	group   map[string]h5.Object
	limits  codec.Limits
	unused  int64 // of limits.Bytes
	rounded bool

	firstOfType []int   // the first function of each type in the header, and the end
	shapeAt     []int32 // where each function's shape starts, and the end
	shapes      []int32
}

// ReadOpenGM reads OpenGM's HDF5.
func ReadOpenGM(in *codec.Input) (*codec.Problem, error) {
	most := in.Limits.MostUnpacked(len(in.Data))
	r := &openGMReader{limits: in.Limits, unused: most, shapeAt: []int32{0}}
	switch err := r.read(in.Data, in.Options.Group); {
	case errors.Is(err, h5.ErrLayout):
		return nil, fmt.Errorf("%w; repack it with: h5repack -f NONE -l CONTI IN.h5 OUT.h5, "+
			"or save it from h5py with the default libver and gzip or no compression", err)
	case errors.Is(err, h5.ErrTooLarge):
		return nil, fmt.Errorf("%w: %w", err, codec.TooManyBytes(most))
	case err != nil:
		return nil, err
	}
	if r.rounded {
		in.NoteRounded("the model")
	}
	r.grid = codec.GridInName(in.Name, len(r.Labels))
	return r.Problem(in.Options.Maximize, in.Limits)
}

func (r *openGMReader) read(data []byte, groupName string) error {
	file, err := h5.Open(data)
	if err != nil {
		return err
	}
	r.group, err = findOpenGMGroup(file.Root(), groupName)
	if errors.Is(err, h5.ErrDenseGroup) {
		var root h5.Object
		if root, err = file.ListedRoot(); err == nil {
			r.group, err = findOpenGMGroup(root, groupName)
		}
	}
	if err != nil {
		return err
	}
	header, err := r.counts(r.group, "header")
	if err != nil {
		return err
	}
	if header.Len() < 5 {
		return fmt.Errorf("the header has %d numbers, too few for an OpenGM model", header.Len())
	}
	major, minor, variables, factors, types := header.Next(), header.Next(), header.Next(), header.Next(), header.Next()
	if major != 2 {
		return fmt.Errorf("the model has version %d.%d of OpenGM's layout, but only version 2 is read", major, minor)
	}
	// The value type may follow. It is not needed, since each dataset has its own.
	if header.Len()/2 != types {
		return fmt.Errorf("the header declares %d function types, but lists %d", types, header.Len()/2)
	}
	if err := errors.Join(codec.CheckVariables(variables, r.limits), codec.CheckTerms(factors, "factors", r.limits)); err != nil {
		return err
	}
	if err := r.readLabels(variables); err != nil {
		return err
	}
	for range types {
		id, count := header.Next(), header.Next()
		r.firstOfType = append(r.firstOfType, len(r.functions))
		if err := r.readFunctions(id, count); err != nil {
			return fmt.Errorf("function type %d: %w", id, err)
		}
	}
	r.firstOfType = append(r.firstOfType, len(r.functions))
	return r.readFactors(factors)
}

// findOpenGMGroup returns the members of the named group, or of the only one that holds a model.
func findOpenGMGroup(root h5.Object, name string) (map[string]h5.Object, error) {
	models := map[string]map[string]h5.Object{}
	paths := map[h5.Object]string{root: "/"}
	var unreadable error
	for queue := []h5.Object{root}; len(queue) > 0; queue = queue[1:] {
		members, err := queue[0].Members()
		if _, ok := members["header"]; ok {
			models[paths[queue[0]]] = members
			continue
		}
		if err != nil && unreadable == nil {
			unreadable = err
		}
		for _, member := range slices.Sorted(maps.Keys(members)) {
			const longestPath = 4096
			if object := members[member]; paths[object] == "" && len(paths[queue[0]]) < longestPath {
				paths[object] = strings.TrimSuffix(paths[queue[0]], "/") + "/" + member
				queue = append(queue, object)
			}
		}
	}
	found := slices.Sorted(maps.Keys(models))
	switch chosen := models["/"+strings.Trim(name, "/")]; {
	case name != "" && chosen != nil:
		return chosen, nil
	case unreadable != nil:
		return nil, unreadable
	case len(found) == 0:
		return nil, errors.New(`an HDF5 file, but no OpenGM model: no group has a dataset "header"`)
	case name != "":
		return nil, fmt.Errorf("no model in the group %q; the file has %s", name, strings.Join(found, ", "))
	case len(found) > 1:
		return nil, fmt.Errorf("%w: the file has models in %s; choose one with --group (Options.Group)", codec.ErrAmbiguous, strings.Join(found, ", "))
	}
	return models[found[0]], nil
}

func (r *openGMReader) vector(group map[string]h5.Object, name string) (h5.Vector, error) {
	dataset, ok := group[name]
	if !ok {
		return h5.Vector{}, fmt.Errorf("the dataset %q is missing", name)
	}
	v, err := dataset.Vector(r.unused)
	if err != nil {
		return v, fmt.Errorf("dataset %q: %w", name, err)
	}
	r.unused -= 8 * int64(v.Len())
	return v, nil
}

func (r *openGMReader) counts(group map[string]h5.Object, name string) (*h5.Counts, error) {
	v, err := r.vector(group, name)
	if err != nil {
		return nil, err
	}
	counts, err := v.Counts()
	if err != nil {
		return nil, fmt.Errorf("dataset %q: %w", name, err)
	}
	return &counts, nil
}

// list is counts, for a dataset that may be left out when it would be empty.
func (r *openGMReader) list(name string, items uint64) (*h5.Counts, error) {
	if _, ok := r.group[name]; !ok && items == 0 {
		return &h5.Counts{}, nil
	}
	return r.counts(r.group, name)
}

func (r *openGMReader) readLabels(variables uint64) error {
	states, err := r.list("numbers-of-states", variables)
	if err != nil {
		return err
	}
	if states.Len() != variables {
		return fmt.Errorf("the header declares %d variables, but numbers-of-states has %d", variables, states.Len())
	}
	r.Labels = make([]int, variables)
	for p := range r.Labels {
		k := states.Next()
		if err := codec.CheckLabels(k, r.limits); err != nil {
			return fmt.Errorf("variable %d: %w", p, err)
		}
		r.Labels[p] = int(k)
	}
	return nil
}

func (r *openGMReader) readFactors(count uint64) error {
	list, err := r.list("factors", count)
	if err != nil {
		return err
	}
	if count > list.Len()/3 {
		return fmt.Errorf("the header declares %d factors, but their dataset has only %d numbers", count, list.Len())
	}
	r.Factors, r.Scopes = make([]Factor, 0, count), make([]int32, 0, list.Len()-3*count)
	for i := range count {
		if err := r.readFactor(list); err != nil {
			return fmt.Errorf("factor %d: %w", i, err)
		}
	}
	if list.Len() > 0 {
		return fmt.Errorf("%d numbers are left after the %d factors that the header declares", list.Len(), count)
	}
	return nil
}

func (r *openGMReader) readFactor(list *h5.Counts) error {
	if list.Len() < 3 {
		return errors.New("the dataset of factors ends before it")
	}
	index, position, order := list.Next(), list.Next(), list.Next()
	if types := len(r.firstOfType) - 1; position >= uint64(types) {
		return fmt.Errorf("function type %d is out of range for the header's %d types", position, types)
	}
	first := r.firstOfType[position]
	if count := r.firstOfType[position+1] - first; index >= uint64(count) {
		return fmt.Errorf("function %d is out of range for the %d of its type", index, count)
	}
	id := first + int(index)
	shape := r.shapes[r.shapeAt[id]:r.shapeAt[id+1]]
	if order != uint64(len(shape)) {
		return fmt.Errorf("it has %d variables, but its function takes %d", order, len(shape))
	}
	if order > list.Len() {
		return errors.New("the dataset of factors ends within it")
	}
	for _, k := range shape {
		p := list.Next()
		if p >= uint64(len(r.Labels)) {
			return fmt.Errorf("variable %d is out of range for %d variables", p, len(r.Labels))
		}
		if r.Labels[p] != int(k) {
			return fmt.Errorf("variable %d has %d labels, but its function takes %d", p, r.Labels[p], k)
		}
		r.Scopes = append(r.Scopes, int32(p))
	}
	if p, ok := repeated(r.Scopes[len(r.Scopes)-len(shape):]); ok {
		return fmt.Errorf("variable %d is listed twice", p)
	}
	r.Factors = append(r.Factors, Factor{function: int32(id), Order: int32(order)})
	return nil
}
