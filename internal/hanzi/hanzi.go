// Package hanzi holds the set synthetic/hanzi: a hundred rendered Han characters, a
// decision tree field that was learned on others, and the energies on record.
//
// The command tools/hanzi makes the files in data. Stored results know an
// instance by its name alone, so the characters and the field must never change.
package hanzi

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"sync"
)

const (
	// Count is the number of characters.
	Count = 100
	// Credit says whom to cite.
	Credit = "characters rendered from the fonts Klee One (© 2020 The Klee Project Authors) and Yusei Magic " +
		"(© 2020 The Yusei Magic Project Authors), both under the SIL Open Font License 1.1; potentials learned by lsalab, " +
		"after Nowozin et al., Decision Tree Fields (ICCV 2011)"
)

var (
	//go:embed data/characters.png
	charactersFile []byte
	//go:embed data/field.gz
	fieldFile []byte
	//go:embed data/records.jsonl
	recordsFile []byte
)

// Characters returns the bitmaps. Callers share them.
var Characters = sync.OnceValues(func() ([]Bitmap, error) { return DecodeSheet(charactersFile) })

// Learned returns the field. Callers share it.
var Learned = sync.OnceValues(func() (Field, error) { return decodeField(fieldFile) })

// Record is what is known of one instance.
type Record struct {
	Seed int `json:"seed"`
	// The counts let the catalogue list the instance without building it.
	Pairs        int `json:"pairs"`
	Supermodular int `json:"supermodular"`
	// Open counts the variables that roof duality leaves, and RoofDual is its bound.
	Open     int     `json:"open"`
	RoofDual float64 `json:"roof_dual"`
	// The labelling of energy BestKnown is in data/best.png. LowerBound is equal, which proves it optimal.
	LowerBound float64 `json:"lower_bound"`
	BestKnown  float64 `json:"best_known"`
}

// Records returns the records by their seeds. Callers share the map.
var Records = sync.OnceValue(func() map[int]Record { return DecodeRecords(recordsFile) })

// DecodeRecords reads one record a line, up to the first that is not one.
func DecodeRecords(data []byte) map[int]Record {
	records := map[int]Record{}
	decoder := json.NewDecoder(bytes.NewReader(data))
	for r := (Record{}); decoder.Decode(&r) == nil; {
		records[r.Seed] = r
	}
	return records
}
