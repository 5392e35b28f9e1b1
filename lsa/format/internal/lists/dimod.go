package lists

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/format/internal/triplets"
)

// ReadDimod reads dimod's JSON or COO form.
func ReadDimod(in *codec.Input) (*codec.Problem, error) {
	if !codec.IsJSON(in.Text) && in.Extension() != ".json" {
		return ReadCOO(in)
	}
	d := jsonObject{text: in.Text}
	d.parse()
	d.checkDimodSchema()
	l := triplets.List{Maximize: in.Options.Maximize, Kind: triplets.StatedEntries}
	switch vartype := d.string("variable_type"); vartype {
	case "SPIN", "BINARY":
		l.Spin = vartype == "SPIN"
	default:
		d.failf("variable_type", "it is %s, not BINARY or SPIN", codec.Quote(vartype))
	}
	l.Constant = d.number("offset")
	var labels []json.RawMessage
	d.decode("variable_labels", &labels, "a list")
	l.N = len(labels)
	readBiases(&l, &d)
	if d.err != nil {
		return nil, d.err
	}
	if err := errors.Join(codec.CheckVariables(l.N, in.Limits), codec.CheckTerms(len(l.Entries), "biases", in.Limits)); err != nil {
		return nil, err
	}
	p, err := l.Problem(in)
	if err != nil {
		return nil, err
	}
	if err := setJSONNames(p, labels); err != nil {
		d.failf("variable_labels", "%w", err)
		return nil, d.err
	}
	return p, nil
}

func (d *jsonObject) checkDimodSchema() {
	if d.err == nil && !d.has("linear_biases") && !d.has("variable_type") {
		d.err = errors.New("the JSON is not a dimod BinaryQuadraticModel; " + codec.SaveDimod)
	}
	var version struct {
		Schema string `json:"bqm_schema"`
	}
	d.decode("version", &version, `an object with "bqm_schema"`)
	if major, _, _ := strings.Cut(version.Schema, "."); major != "2" && major != "3" {
		d.failf("version", "it is dimod's schema %s, but only versions 2 and 3 are read; build the model in a later dimod, and %s", codec.Quote(version.Schema), codec.SaveDimod)
	}
	if string(d.members["use_bytes"].value) == "true" {
		d.failf("use_bytes", "biases as bytes are not read; save them with use_bytes=False")
	}
}

func readBiases(l *triplets.List, d *jsonObject) {
	linear, quadratic := d.numbers("linear_biases", -1), d.numbers("quadratic_biases", -1)
	heads, tails := d.numbers("quadratic_head", l.N), d.numbers("quadratic_tail", l.N)
	d.checkLength("linear_biases", len(linear), l.N, "variable_labels")
	d.checkLength("quadratic_head", len(heads), len(quadratic), "quadratic_biases")
	d.checkLength("quadratic_tail", len(tails), len(quadratic), "quadratic_biases")
	d.checkDeclared("num_variables", l.N)
	d.checkDeclared("num_interactions", len(quadratic))
	if d.err != nil {
		return
	}
	l.Entries = make([]triplets.Entry, 0, len(linear)+len(quadratic))
	for p, w := range linear {
		l.Entries = append(l.Entries, triplets.Entry{I: int32(p), J: int32(p), W: w})
	}
	for k, w := range quadratic {
		if heads[k] == tails[k] {
			d.failf("quadratic_tail", "entry %d joins variable %v to itself", k, tails[k])
		}
		l.Entries = append(l.Entries, triplets.Entry{I: int32(heads[k]), J: int32(tails[k]), W: w})
	}
}

// nameOf returns a string's contents, and any other label as compact JSON.
func nameOf(label json.RawMessage) string {
	var name string
	if bytes.HasPrefix(label, []byte(`"`)) && json.Unmarshal(label, &name) == nil {
		return name
	}
	var compact bytes.Buffer
	_ = json.Compact(&compact, label) // it was parsed before
	return compact.String()
}

// setJSONNames names the variables, unless their labels are 0, 1, 2 and so on.
func setJSONNames(p *codec.Problem, labels []json.RawMessage) error {
	numbered := true
	for i, label := range labels {
		numbered = numbered && string(label) == strconv.Itoa(i)
	}
	if numbered {
		return nil
	}
	p.Names, p.JSONNames = make([]string, len(labels)), labels
	for i, label := range labels {
		p.Names[i] = nameOf(label)
	}
	return checkDistinct(labels)
}

func checkDistinct(labels []json.RawMessage) error {
	seen := make(map[string]bool, len(labels))
	for _, label := range labels {
		key := string(label[:1]) + nameOf(label)
		if seen[key] {
			return fmt.Errorf("two variables are named %s", codec.Quote(nameOf(label)))
		}
		seen[key] = true
	}
	return nil
}

// jsonLabels returns each variable's name, in the type that it was read with.
func jsonLabels(p *codec.Problem) []json.RawMessage {
	labels := make([]json.RawMessage, p.Model.NumVariables())
	for i := range labels {
		switch {
		case p.Names == nil:
			labels[i] = strconv.AppendInt(nil, int64(i), 10)
		case i < len(p.JSONNames) && nameOf(p.JSONNames[i]) == p.Names[i]:
			labels[i] = p.JSONNames[i]
		default:
			labels[i], _ = json.Marshal(p.Names[i]) // a string always has a JSON form
		}
	}
	return labels
}

type dimodDocument struct {
	Type            string            `json:"type"`
	Version         map[string]string `json:"version"`
	UseBytes        bool              `json:"use_bytes"`
	IndexType       string            `json:"index_type"`
	BiasType        string            `json:"bias_type"`
	NumVariables    int               `json:"num_variables"`
	NumInteractions int               `json:"num_interactions"`
	Labels          []json.RawMessage `json:"variable_labels"`
	Vartype         string            `json:"variable_type"`
	Offset          pythonFloat       `json:"offset"`
	Info            struct{}          `json:"info"`
	Linear          []pythonFloat     `json:"linear_biases"`
	Quadratic       []pythonFloat     `json:"quadratic_biases"`
	Heads           []int32           `json:"quadratic_head"`
	Tails           []int32           `json:"quadratic_tail"`
}

// pythonFloat is never written like an integer, which NumPy would hold in another type.
type pythonFloat float64

func (v pythonFloat) MarshalJSON() ([]byte, error) {
	text := codec.AppendNumber(nil, float64(v))
	if !bytes.ContainsAny(text, ".e") {
		text = append(text, ".0"...)
	}
	return text, nil
}

func vartypeName(spin bool) string {
	if spin {
		return "SPIN"
	}
	return "BINARY"
}

// WriteDimod writes dimod's JSON or COO form.
func WriteDimod(out *codec.Output, p *codec.Problem) error {
	if out.Extension == ".coo" {
		return WriteCOO(out, p)
	}
	l, err := triplets.Of(p.Model, triplets.List{Spin: p.Spin})
	if err != nil {
		return err
	}
	d := dimodDocument{
		Type: "BinaryQuadraticModel", Version: map[string]string{"bqm_schema": "3.0.0"}, IndexType: "int32", BiasType: "float64",
		NumVariables: l.N, Labels: jsonLabels(p), Vartype: vartypeName(l.Spin), Offset: pythonFloat(l.Constant),
		Linear: make([]pythonFloat, l.N), Quadratic: []pythonFloat{}, Heads: []int32{}, Tails: []int32{},
	}
	if err := checkDistinct(d.Labels); err != nil {
		return err
	}
	for _, e := range l.Entries {
		if e.I == e.J {
			d.Linear[e.I] = pythonFloat(e.W)
		} else {
			d.Quadratic, d.Heads, d.Tails = append(d.Quadratic, pythonFloat(e.W)), append(d.Heads, e.I), append(d.Tails, e.J)
		}
	}
	d.NumInteractions = len(d.Quadratic)
	out.KeptNames, out.KeptSpin = true, true
	return json.NewEncoder(out.W).Encode(d)
}
