package frames

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
)

// WriteCSV writes a frame so that [ReadCSV] gives back its values and types.
func WriteCSV(w io.Writer, frame dataframe.DataFrame) error {
	out := csv.NewWriter(w)
	fields := frame.Names()
	for c, name := range fields {
		fields[c] = guardText(name)
	}
	if len(fields) == 1 && otherSeparator(fields[0]) {
		fields[0] = "'" + fields[0]
	}
	for r := 0; out.Write(fields) == nil && r < frame.Nrow(); r++ {
		for c := range fields {
			fields[c] = csvField(frame.Elem(r, c))
		}
		if len(fields) == 1 && fields[0] == "" {
			fields[0] = "'" // Readers skip an empty line.
		}
	}
	out.Flush()
	return out.Error()
}

func csvField(e series.Element) string {
	switch {
	case e.IsNA():
		return "NaN"
	case e.Type() == series.String:
		return guardText(e.String())
	case e.Type() != series.Float:
		return e.String()
	}
	v := e.Float()
	if size := math.Abs(v); size != 0 && (size < 1e-4 || size >= 1e15) {
		return strings.TrimPrefix(strconv.FormatFloat(v, 'e', -1, 64), "+")
	}
	text := strconv.FormatFloat(v, 'f', -1, 64)
	if !strings.Contains(text, ".") {
		text += ".0" // The point marks a column of floats.
	}
	return text
}

var notText = func() *regexp.Regexp {
	const month = `(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?`
	const figures = `[\d\s.,:/%$€£()+-]`
	return regexp.MustCompile(`(?i)^\s*([=+@'#-]|(true|false|na|n/a|null|none)\s*$|` + figures + `+(e` + figures + `+|[ap]m)?$|` +
		figures + `*` + month + figures + `+$|` + figures + `+` + month + `$)|^[\t\r]`)
}()

func guardText(s string) string {
	if _, err := strconv.ParseFloat(asValue(s), 64); err == nil || s != "" && asValue(s) == "" || notText.MatchString(s) {
		return "'" + s
	}
	return s
}

// asValue undoes what typing and pasting do to a number.
func asValue(field string) string { return strings.ReplaceAll(strings.TrimSpace(field), "−", "-") }

func otherSeparator(header string) bool {
	return strings.ContainsAny(header, ";\t") && !strings.HasPrefix(header, "'")
}

// ReadCSV gives each column the narrowest type that holds its values.
func ReadCSV(r io.Reader) (dataframe.DataFrame, error) {
	data, err := io.ReadAll(r)
	if err != nil {
		return dataframe.DataFrame{}, err
	}
	// Package csv drops the CR of each CRLF, also inside quotes, so give it one to drop.
	parts := bytes.Split(bytes.TrimPrefix(data, []byte("\ufeff")), []byte(`"`))
	for i := 1; i < len(parts); i += 2 {
		parts[i] = bytes.ReplaceAll(parts[i], []byte("\r\n"), []byte("\r\r\n"))
	}
	records, err := csv.NewReader(bytes.NewReader(bytes.Join(parts, []byte(`"`)))).ReadAll()
	switch header, _, _ := bytes.Cut(parts[0], []byte("\n")); {
	case bytes.ContainsRune(bytes.TrimSuffix(header, []byte("\r")), '\r'):
		err = errors.New("line 1: lines must end in LF or CRLF, not in CR alone")
	case !bytes.ContainsRune(header, ',') && otherSeparator(string(header)):
		err = errors.New("line 1: columns must be parted by commas, not by semicolons or tabs")
	case err == nil && len(records) == 0:
		err = errors.New("there is no header line")
	}
	if err != nil {
		return dataframe.DataFrame{}, err
	}
	columns := make([]series.Series, len(records[0]))
	for c, name := range records[0] {
		fields := make([]string, len(records)-1)
		for r := range fields {
			fields[r] = records[r+1][c]
		}
		values := make([]string, len(fields))
		for r, field := range fields {
			values[r], fields[r] = asValue(field), strings.TrimPrefix(field, "'")
		}
		kind := kindOf(values)
		if kind != series.String {
			fields = values
		}
		columns[c] = series.New(fields, kind, strings.TrimPrefix(name, "'"))
	}
	frame := dataframe.New(columns...)
	return frame, frame.Err
}

// kindOf returns the narrowest type that holds all the fields. Among numbers, an
// empty field is an absent value, as spreadsheets and pandas write it.
func kindOf(fields []string) series.Type {
	present := slices.DeleteFunc(slices.Clone(fields), func(s string) bool { return s == "" || s == "NaN" })
	all := func(fits func(string) bool) bool {
		return !slices.ContainsFunc(present, func(s string) bool { return !fits(s) })
	}
	switch {
	case len(present) == 0 && (len(fields) == 0 || slices.Contains(fields, "")):
		return series.String
	case len(present) == 0:
		return series.Float
	case all(func(s string) bool { _, err := strconv.Atoi(s); return err == nil }):
		return series.Int
	case all(func(s string) bool { _, err := strconv.ParseFloat(s, 64); return err == nil }):
		return series.Float
	case all(func(s string) bool { return strings.EqualFold(s, "true") || strings.EqualFold(s, "false") }):
		return series.Bool
	}
	return series.String
}
