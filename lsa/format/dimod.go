package format

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// dimod's JSON form is what BinaryQuadraticModel.to_serializable gives.

func isJSON(text []byte) bool { return bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) }

func readDimod(in *input) (*Problem, error) {
	if !isJSON(in.text) && in.extension() != ".json" {
		return readCOO(in)
	}
	d := jsonObject{text: in.text}
	d.parse()
	d.checkDimodSchema()
	l := entryList{maximize: in.options.Maximize, kind: statedEntries}
	switch vartype := d.string("variable_type"); vartype {
	case "SPIN", "BINARY":
		l.spin = vartype == "SPIN"
	default:
		d.failf("variable_type", "it is %s, not BINARY or SPIN", quote(vartype))
	}
	l.constant = d.number("offset")
	var labels []json.RawMessage
	d.decode("variable_labels", &labels, "a list")
	l.n = len(labels)
	l.readBiases(&d)
	if d.err != nil {
		return nil, d.err
	}
	if err := errors.Join(checkVariables(l.n, in.limits), checkTerms(len(l.entries), "biases", in.limits)); err != nil {
		return nil, err
	}
	p, err := l.problem(in)
	if err != nil {
		return nil, err
	}
	if err := p.setJSONNames(labels); err != nil {
		d.failf("variable_labels", "%w", err)
		return nil, d.err
	}
	return p, nil
}

func (d *jsonObject) checkDimodSchema() {
	if d.err == nil && !d.has("linear_biases") && !d.has("variable_type") {
		d.err = errors.New("the JSON is not a dimod BinaryQuadraticModel; " + saveDimod)
	}
	var version struct {
		Schema string `json:"bqm_schema"`
	}
	d.decode("version", &version, `an object with "bqm_schema"`)
	if major, _, _ := strings.Cut(version.Schema, "."); major != "2" && major != "3" {
		d.failf("version", "it is dimod's schema %s, but only versions 2 and 3 are read; build the model in a later dimod, and %s", quote(version.Schema), saveDimod)
	}
	if string(d.members["use_bytes"].value) == "true" {
		d.failf("use_bytes", "biases as bytes are not read; save them with use_bytes=False")
	}
}

func (l *entryList) readBiases(d *jsonObject) {
	linear, quadratic := d.numbers("linear_biases", -1), d.numbers("quadratic_biases", -1)
	heads, tails := d.numbers("quadratic_head", l.n), d.numbers("quadratic_tail", l.n)
	d.checkLength("linear_biases", len(linear), l.n, "variable_labels")
	d.checkLength("quadratic_head", len(heads), len(quadratic), "quadratic_biases")
	d.checkLength("quadratic_tail", len(tails), len(quadratic), "quadratic_biases")
	d.checkDeclared("num_variables", l.n)
	d.checkDeclared("num_interactions", len(quadratic))
	if d.err != nil {
		return
	}
	l.entries = make([]entry, 0, len(linear)+len(quadratic))
	for p, w := range linear {
		l.entries = append(l.entries, entry{i: int32(p), j: int32(p), w: w})
	}
	for k, w := range quadratic {
		if heads[k] == tails[k] {
			d.failf("quadratic_tail", "entry %d joins variable %v to itself", k, tails[k])
		}
		l.entries = append(l.entries, entry{i: int32(heads[k]), j: int32(tails[k]), w: w})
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
func (p *Problem) setJSONNames(labels []json.RawMessage) error {
	numbered := true
	for i, label := range labels {
		numbered = numbered && string(label) == strconv.Itoa(i)
	}
	if numbered {
		return nil
	}
	p.Names, p.jsonNames = make([]string, len(labels)), labels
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
			return fmt.Errorf("two variables are named %s", quote(nameOf(label)))
		}
		seen[key] = true
	}
	return nil
}

// jsonLabels returns each variable's name, in the type that it was read with.
func (p *Problem) jsonLabels() []json.RawMessage {
	labels := make([]json.RawMessage, p.Model.NumVariables())
	for i := range labels {
		switch {
		case p.Names == nil:
			labels[i] = strconv.AppendInt(nil, int64(i), 10)
		case i < len(p.jsonNames) && nameOf(p.jsonNames[i]) == p.Names[i]:
			labels[i] = p.jsonNames[i]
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
	text := appendNumber(nil, float64(v))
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

func writeDimod(out *output, p *Problem) error {
	if out.extension == ".coo" {
		return writeCOO(out, p)
	}
	l, err := entriesOf(p.Model, entryList{spin: p.Spin})
	if err != nil {
		return err
	}
	d := dimodDocument{
		Type: "BinaryQuadraticModel", Version: map[string]string{"bqm_schema": "3.0.0"}, IndexType: "int32", BiasType: "float64",
		NumVariables: l.n, Labels: p.jsonLabels(), Vartype: vartypeName(l.spin), Offset: pythonFloat(l.constant),
		Linear: make([]pythonFloat, l.n), Quadratic: []pythonFloat{}, Heads: []int32{}, Tails: []int32{},
	}
	if err := checkDistinct(d.Labels); err != nil {
		return err
	}
	for _, e := range l.entries {
		if e.i == e.j {
			d.Linear[e.i] = pythonFloat(e.w)
		} else {
			d.Quadratic, d.Heads, d.Tails = append(d.Quadratic, pythonFloat(e.w)), append(d.Heads, e.i), append(d.Tails, e.j)
		}
	}
	d.NumInteractions = len(d.Quadratic)
	out.keptNames, out.keptSpin = true, true
	return json.NewEncoder(out.w).Encode(d)
}
