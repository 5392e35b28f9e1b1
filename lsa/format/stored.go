package format

import (
	"bytes"
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/multilabel"
)

// A .lsa file is what a model's MarshalBinary gives.

type storedModel interface {
	lsa.Model
	encoding.BinaryUnmarshaler
}

// emptyStored returns a model of the type that the data's signature names, or nil.
func emptyStored(data []byte) storedModel {
	switch {
	case bytes.HasPrefix(data, []byte("\x89LSAE")):
		return &lsa.Energy{}
	case bytes.HasPrefix(data, []byte("lsalab multilabel energy")):
		return &multilabel.Energy{}
	case bytes.HasPrefix(data, []byte("lsalab multilabel factors")):
		return &multilabel.FactorGraph{}
	}
	return nil
}

func isStored(data []byte) bool { return emptyStored(data) != nil }

func readStored(in *codec.Input) (*codec.Problem, error) {
	m := emptyStored(in.Data)
	if m == nil {
		return nil, errors.New("the file does not start with the signature of a stored model")
	}
	if in.Options.Maximize {
		return nil, errors.New("--maximize does not apply: a stored model is minimised")
	}
	// The counts in these forms are checked against the file's length, so they allocate no more than it holds.
	if err := m.UnmarshalBinary(in.Data); err != nil {
		return nil, err
	}
	if err := codec.CheckVariables(m.NumVariables(), in.Limits); err != nil {
		return nil, err
	}
	return &codec.Problem{Model: m}, nil
}

func writeStored(out *codec.Output, p *codec.Problem) error {
	var data []byte
	if m, ok := p.Model.(encoding.BinaryMarshaler); ok {
		var err error
		if data, err = m.MarshalBinary(); err != nil {
			return err
		}
	}
	if !isStored(data) {
		return codec.CannotHold(fmt.Sprintf("a %T has no stored form; opengm keeps every bit of its tables", p.Model))
	}
	out.KeptGrid, out.KeptVolume = true, true
	_, err := out.W.Write(data)
	return err
}

// WriteResult stores a result as versioned JSON that keeps every bit, atomically.
func WriteResult(path string, r *lsa.Result) error {
	return codec.WriteTo(path, func(w io.Writer) error {
		if r == nil {
			return errors.New("there is no result")
		}
		return json.NewEncoder(w).Encode(r)
	})
}

// ReadResult reads what [WriteResult] wrote.
func ReadResult(path string) (*lsa.Result, error) {
	in, err := codec.Load(path, codec.Limits{})
	if err != nil {
		return nil, err
	}
	text, err := codec.DecodeText(in.Data)
	if err != nil {
		return nil, in.Locate(err)
	}
	if !codec.IsJSON(text) {
		return nil, in.Locate(errors.New("it is not a JSON object, so not a stored result"))
	}
	var r lsa.Result
	if err := json.Unmarshal(text, &r); err != nil {
		return nil, in.Locate(err)
	}
	return &r, nil
}
