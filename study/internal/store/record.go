// Package store keeps runs on disk, one file each, without locks. docs/reference/study-format.md
// gives the format.
package store

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"time"

	"github.com/lsalab/lsalab/internal/exactjson"
	"github.com/lsalab/lsalab/lsa"
)

// Version is that of every file that this package writes.
const Version = 1

// Summary is a run without its labelling and its trace.
type Summary struct {
	ID           string `json:"id"`
	Instance     string `json:"instance"`
	InstanceHash string `json:"instance_hash"`
	Set          string `json:"set,omitempty"`
	Facts

	Method   string            `json:"method"`
	Label    string            `json:"label"`
	Params   map[string]string `json:"params,omitempty"`
	Settings string            `json:"settings"`
	Seed     uint64            `json:"seed"`
	Model    string            `json:"model,omitempty"`

	Energy      exactjson.Float `json:"energy"`
	StartEnergy exactjson.Float `json:"start_energy"`
	LowerBound  exactjson.Float `json:"lower_bound"`
	Optimal     bool            `json:"optimal"`
	Stop        lsa.Stop        `json:"stop"`
	Steps       int             `json:"steps"`
	Cuts        int             `json:"cuts"`
	Seconds     exactjson.Time  `json:"seconds"`
	Late        exactjson.Time  `json:"late,omitzero"`
	Error       string          `json:"error,omitempty"`
	// MeanSlack and Warnings spare a table the reading of the result.
	MeanSlack *exactjson.Float `json:"mean_slack,omitzero"`
	Warnings  []string         `json:"warnings,omitempty"`

	Workers  int       `json:"workers"`
	Hardware string    `json:"hardware"`
	SlurmJob string    `json:"slurm_job,omitempty"`
	Release  string    `json:"lsalab"`
	Commit   string    `json:"commit,omitempty"`
	Code     string    `json:"code,omitempty"`
	Finished time.Time `json:"finished"`
	// Files has, by path, the hash of each file that an outside solver's command names.
	Files map[string]string `json:"files,omitempty"`
	// Attempt is that of the [Plan], in a run that no study will reuse.
	Attempt string `json:"attempt,omitempty"`
}

// Failed reports whether the run has an error in place of a result.
func (s *Summary) Failed() bool { return s.Error != "" }

// Facts are the parts of a summary that can change while the run stays the same.
type Facts struct {
	InstanceParams map[string]exactjson.Float `json:"instance_params,omitempty"`
	Synthetic      bool                       `json:"synthetic"`
	Maximize       bool                       `json:"maximize"`
	BestKnown      exactjson.Float            `json:"best_known"`
	KnownBound     *exactjson.Float           `json:"known_bound,omitzero"`
	InstanceNotes  []string                   `json:"instance_notes,omitempty"`
	TruthHash      string                     `json:"truth_hash,omitempty"`
	Metrics        map[string]exactjson.Float `json:"metrics,omitempty"`
	// TunedOn says that the method was tuned on the instance.
	TunedOn bool `json:"tuned_on,omitempty"`
}

// Equal takes two absent numbers for equal.
func (f Facts) Equal(other Facts) bool {
	a, _ := json.Marshal(f) // Facts always have a JSON form.
	b, _ := json.Marshal(other)
	return bytes.Equal(a, b)
}

func (s Summary) recoded(code recoder) *Summary {
	code.apply(&s.Instance, &s.Set, &s.Method, &s.Label, &s.Settings)
	return &s
}

// seal is a record's first line. It vouches for the other two separately, so that a
// summary can be trusted without reading the result.
type seal struct {
	Version      int    `json:"version"`
	SummaryCRC32 uint32 `json:"summary_crc32"`
	ResultCRC32  uint32 `json:"result_crc32"`
	ResultBytes  int64  `json:"result_bytes"`
}

// ErrNewer is wrapped by the error for a file of a later format, which is not
// damaged and must not be replaced.
var ErrNewer = errors.New("written by a later release; upgrade lsalab")

var errCutShort = errors.New("the record is cut short")

// Encode writes a record's three lines. The result may be nil.
func Encode(w io.Writer, summary *Summary, result *lsa.Result) error {
	head, err := json.Marshal(summary.recoded(escape))
	if err != nil {
		return err
	}
	body := []byte("null")
	if result != nil {
		if body, err = result.MarshalJSON(); err != nil {
			return err
		}
	}
	head, body = append(head, '\n'), append(body, '\n')
	first, err := json.Marshal(seal{Version, crc32.ChecksumIEEE(head), crc32.ChecksumIEEE(body), int64(len(body))})
	if err != nil {
		return err
	}
	_, err = w.Write(append(append(append(first, '\n'), head...), body...))
	return err
}

// Decode reads what Encode writes.
func Decode(r *bufio.Reader) (*Summary, *lsa.Result, error) {
	summary, seal, _, err := decodeSummary(r)
	if err != nil {
		return nil, nil, err
	}
	body, err := seal.readResult(r)
	if err != nil {
		return nil, nil, err
	}
	var result *lsa.Result
	if err := json.Unmarshal(body, &result); err != nil {
		return nil, nil, err
	}
	return summary, result, nil
}

// decodeSummary also returns the size that the whole record must have.
func decodeSummary(r *bufio.Reader) (*Summary, seal, int64, error) {
	var s seal
	first, err := readLine(r)
	if err != nil {
		return nil, s, 0, err
	}
	if err := json.Unmarshal(first, &s); s.Version > Version {
		return nil, s, 0, fmt.Errorf("version %d: %w", s.Version, ErrNewer)
	} else if err != nil || s.Version < 1 {
		return nil, s, 0, errors.New("the first line is not that of a record")
	}
	head, err := readLine(r)
	if err != nil {
		return nil, s, 0, err
	}
	if crc32.ChecksumIEEE(head) != s.SummaryCRC32 {
		return nil, s, 0, errors.New("the summary does not match its checksum")
	}
	var summary Summary
	err = json.Unmarshal(head, &summary)
	return summary.recoded(unescape), s, int64(len(first)+len(head)) + s.ResultBytes, err
}

func (s seal) readResult(r *bufio.Reader) ([]byte, error) {
	body, err := readLine(r)
	if err == nil && crc32.ChecksumIEEE(body) != s.ResultCRC32 {
		err = errors.New("the result does not match its checksum")
	}
	return body, err
}

func readLine(r *bufio.Reader) ([]byte, error) {
	line, err := r.ReadBytes('\n')
	if errors.Is(err, io.EOF) {
		err = errCutShort
	}
	return line, err
}

// IsPaced reports whether a result's method asked how much time it had, which only its stored form says.
func IsPaced(result *lsa.Result) bool {
	var form struct{ Progress struct{ Paced bool } }
	text, err := result.MarshalJSON()
	return err == nil && json.Unmarshal(text, &form) == nil && form.Progress.Paced
}

// Floats converts between numbers and their stored form.
func Floats[To, From ~float64](from map[string]From) map[string]To {
	if len(from) == 0 {
		return nil
	}
	to := make(map[string]To, len(from))
	for key, value := range from {
		to[key] = To(value)
	}
	return to
}
