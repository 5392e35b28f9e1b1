package plan

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"sync"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/exactjson"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/grid"
	"github.com/lsalab/lsalab/study/internal/panics"
	"github.com/lsalab/lsalab/study/internal/store"
)

// Instance is an instance of a plan. Its Hash is empty without a folder, or if
// HashErr is set.
type Instance struct {
	store.Instance
	ref     datasets.Ref
	HashErr error
}

// identify hashes the model, and each start that a variant takes from the instance.
func (in *Instance) identify(variants []grid.Variant) {
	defer panics.Catch(&in.HashErr)
	in.Hash, in.HashErr = in.ref.Hash()
	open := sync.OnceValues(in.open)
	for v := range variants {
		if variants[v].Start == nil {
			continue
		}
		if in.Starts == nil {
			in.Starts = make([]string, len(variants))
		}
		if inst, err := open(); err == nil { // The run will report an error.
			x, _ := inst.start(variants[v].Start)
			in.Starts[v] = hashLabels(x)
		}
	}
}

func (in *Instance) open() (_ *openInstance, err error) {
	defer panics.Catch(&err)
	inst, err := in.ref.Open()
	if err != nil {
		return nil, err
	}
	if in.Hash != "" && in.ref.Source() != "" {
		// Days may have passed since the file was hashed.
		if now, _ := in.ref.Hash(); now != in.Hash {
			return nil, fmt.Errorf("%s changed while the study ran", in.ref.Source())
		}
	}
	return &openInstance{Instance: inst, truth: hashLabels(inst.Truth), starts: map[*grid.Start]func() (lsa.Labels, error){}}, nil
}

// openInstance is an instance with what its runs share.
type openInstance struct {
	*datasets.Instance
	truth string // its hash

	mu     sync.Mutex
	starts map[*grid.Start]func() (lsa.Labels, error)
}

// facts are those of a run that has not been measured.
func (o *openInstance) facts() store.Facts {
	return store.Facts{
		InstanceParams: store.Floats[exactjson.Float](o.Params), Synthetic: o.Synthetic, Maximize: o.Maximize, InstanceNotes: o.Notes,
		BestKnown: exactjson.Float(*cmp.Or(o.BestKnown, new(math.NaN()))), KnownBound: (*exactjson.Float)(o.LowerBound), TruthHash: o.truth,
	}
}

// start computes each start once.
func (o *openInstance) start(s *grid.Start) (lsa.Labels, error) {
	o.mu.Lock()
	if o.starts[s] == nil {
		o.starts[s] = sync.OnceValues(func() (lsa.Labels, error) { return s.On(o.Instance) })
	}
	labels := o.starts[s]
	o.mu.Unlock()
	return labels()
}

// hashLabels returns "" for no labels.
func hashLabels(x lsa.Labels) string {
	if len(x) == 0 {
		return ""
	}
	data, _ := binary.Append(nil, binary.LittleEndian, []int32(x)) // It fails only for a type of no fixed size.
	return fmt.Sprintf("%.16x", sha256.Sum256(data))
}
