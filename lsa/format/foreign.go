package format

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/lsa/format/internal/codec"
)

// foreignFormat is a format that is not read, with the way to convert it.
type foreignFormat struct {
	name       string
	extensions string
	mark       *regexp.Regexp // in the first bytes, each taken as one character; nil if there is none
	advice     string
}

func foreignFormats() []foreignFormat {
	mark := regexp.MustCompile
	return []foreignFormat{
		{"dimod's binary form", "", mark(`^DIMOD[A-Z]{2}`), codec.SaveDimod + " instead"},
		{"a bzip2 archive", "", mark(`^BZh\d1AY`), codec.UnpackFirst},
		{"a zstd archive", "", mark(`^\x28\xb5\x2f\xfd`), codec.UnpackFirst},
		{"an lzma, lzip or lz4 archive", ".lzma .lz .lz4", nil, codec.UnpackFirst},
		{"a 7z archive", "", mark(`^7z\xbc\xaf`), codec.UnpackFirst},
		{"a tar archive", "", mark(`(?s)^.{257}ustar[\x00 ]`), "unpack it, and name one of its files"},
		{"a Python pickle", ".pkl .pickle", mark(`^\x80[\x02-\x05]`), "save the matrix with numpy.save or scipy.sparse.save_npz instead"},
		{"a spreadsheet", ".xls", mark(`^\xd0\xcf\x11\xe0`), "export it as CSV"},
		{"an image", "", mark(`^(\x89PNG|\xff\xd8\xff|GIF8[79]a|II[*+]\x00|MM\x00[*+])`), "segment it with lsalab segment"},
		{"a DIMACS flow network", "", mark(`(?im)^\s*p\s+max\s`), "use lsalab maxflow (ReadNetwork)"},
		{"a DIMACS graph", ".col .clq", mark(`(?im)^\s*p\s+(edges?|col|sp|min)\s+\d`), codec.SaveEdges},
		{"a graph in GML, GraphML, DOT or Pajek's form", ".gml .graphml .dot .gv", mark(`(?im)<graphml|^\s*(graph\s*\[|\*vertices\s)`), codec.SaveEdges},
		{"a SAT or MaxSAT formula (CNF or WCNF)", ".cnf .wcnf", mark(`(?im)^\s*p\s+w?cnf\s`), codec.ConvertByToulbar2},
		{"a pseudo-Boolean problem (OPB)", ".opb .wbo", mark(`\*\s*#variable=`), codec.ConvertByToulbar2},
		{"toulbar2's cost function network (CFN)", ".cfn", mark(`\{\s*"?problem"?\s*:?\s*\{[^}]*mustbe`), codec.ConvertByToulbar2},
		{"a bqpjson problem", "", mark(`"(linear_terms|quadratic_terms|variable_domain)"\s*:`), "convert it with bqpjson's bqp2qubo, after spin2bool if it has spins"},
		{"an LP file", ".lp", mark(`(?is)^(\s*\\[^\n]*\n)*\s*(minimi[sz]e|maximi[sz]e|min|max)([ \t]*\n\s*\w*)?:`), codec.ConvertLP},
		{"an MPS file", ".mps .qps", mark(`(?ms)^ROWS\s*$\s+[NLGE]\s`), "write it as an LP file with your solver, then " + codec.ConvertLP},
		{"a Bayesian network in Ergo's form", ".erg", nil, "write it as UAI, which takes the same tables after the word BAYES, each on its parents and then its variable"},
		{"a Bayesian network in BIF, Hugin's or GeNIe's form", ".bif .xmlbif .xdsl .net", nil, "write it as UAI, as pgmpy's UAIWriter does"},
		{"libDAI's factor graph", ".fg", nil, "write it as UAI, in whose tables the last variable runs fastest, not the first"},
	}
}

// refuseForeign names a format that is not read, or returns nil. It serves to explain a
// failure, so a loose match cannot refuse a file that would be read.
func refuseForeign(in *codec.Input) error {
	data := in.Data
	if in.Text != nil {
		data = in.Text
	}
	var start strings.Builder
	for _, b := range data[:min(len(data), 1<<14)] {
		start.WriteRune(rune(b))
	}
	if bytes.Contains(data, []byte(`"bqm_schema"`)) { // dimod's own, whose first schema has the keys of bqpjson
		return nil
	}
	formats := foreignFormats()
	at := slices.IndexFunc(formats, func(f foreignFormat) bool { return f.mark != nil && f.mark.MatchString(start.String()) })
	if at < 0 && in.Options.Format == "" {
		at = slices.IndexFunc(formats, func(f foreignFormat) bool { return slices.Contains(strings.Fields(f.extensions), in.Extension()) })
	}
	if at < 0 {
		return nil
	}
	return fmt.Errorf("it is %s, which is not read as a model; %s", formats[at].name, formats[at].advice)
}
