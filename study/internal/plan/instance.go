package plan

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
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
	picture string // its hash, if an energy is built on it
	bare    bool
}

// identify hashes the model, and what else each variant takes from the instance.
func (in *Instance) identify(variants []grid.Variant) {
	defer panics.Catch(&in.HashErr)
	open := sync.OnceValues(in.open)
	if in.ref.Source() != "" {
		in.Hash, in.HashErr = in.ref.Hash()
	} else if inst, err := open(); err == nil { // To hash it is to open it, which may be slow.
		in.Hash, in.HashErr = inst.hash()
		if inst.isBare() {
			in.bare, in.picture = true, inst.picture()
		}
	} else {
		in.HashErr = err
	}
	if !slices.ContainsFunc(variants, func(v grid.Variant) bool { return v.Start != nil || v.Energy != nil }) {
		return
	}
	in.Starts = make([]string, len(variants))
	inst, err := open()
	if err != nil { // The runs will report it.
		return
	}
	inputs := sync.OnceValue(func() string {
		in.picture = inst.picture()
		return inst.hashInputs()
	})
	for i, v := range variants {
		if v.Start != nil {
			x, _ := inst.start(v.Start)
			in.Starts[i] = hashLabels(x)
		}
		if v.Energy != nil {
			in.Starts[i] = strings.TrimSpace(in.Starts[i] + " on picture " + inputs())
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
	return opened(inst), nil
}

func opened(inst *datasets.Instance) *openInstance {
	truth := hashLabels(inst.Truth)
	if slices.Contains(inst.Undecided, true) {
		marks, _ := binary.Append(nil, binary.LittleEndian, inst.Undecided)
		truth += fmt.Sprintf("-%.8x", sha256.Sum256(marks))
	}
	picture := sync.OnceValue(func() string { return hashPicture(inst.Image) })
	return &openInstance{Instance: inst, truth: truth, picture: picture, starts: map[*grid.Start]func() (lsa.Labels, error){}}
}

// openInstance is an instance with what its runs share.
type openInstance struct {
	*datasets.Instance
	truth   string        // its hash
	picture func() string // and that of its picture

	mu     sync.Mutex
	starts map[*grid.Start]func() (lsa.Labels, error)
	built  []builtEnergy // the latest first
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
