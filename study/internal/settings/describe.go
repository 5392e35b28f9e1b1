package settings

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lsalab/lsalab/internal/known"
	"github.com/lsalab/lsalab/lsa"
)

// Description is a value written out.
type Description struct {
	Text string
	// Own says that the value holds code that neither Text nor the solvers'
	// fingerprint stands for: a function, or a user's type that has methods.
	Own bool
	// Foreign is Own, but for the types of a user's package inside this module.
	Foreign bool
	// PointsToPermutation says that it holds a *lsa.Permutation.
	PointsToPermutation bool
}

// Describe writes out every value in v, the same in any process. Zero fields are
// left out, so a field added in a later release changes nothing.
func Describe(v reflect.Value) Description {
	d := describer{visiting: map[uintptr]bool{}}
	text := d.describe(v)
	return Description{text, d.foreign || d.inClone, d.foreign, d.permutation}
}

// releasedNames are those by which stored runs know the private types that have moved.
var releasedNames = map[string]string{
	"grid.entry": "study.entry", "grid.Axis": "study.Axis", "grid.axisValue": "study.axisValue", "grid.interval": "study.interval",
}

const module = "github.com/lsalab/lsalab/"

// isProbed tells the packages of our methods and energies from one that a user has added to the clone.
func isProbed(path string) bool {
	folder := strings.TrimPrefix(path, module)
	return slices.Contains([]string{"flow", "lsa/format", "datasets", "datasets/segment", "datasets/vision", "study/internal/grid"}, folder) ||
		strings.HasPrefix(folder, "lsa/") && strings.Contains(folder, "/internal/") || strings.HasPrefix(folder, "internal/") && !strings.HasPrefix(folder, "internal/testkit/") ||
		slices.ContainsFunc(known.Methods, func(row known.Method) bool { return reflect.TypeOf(row.Value).PkgPath() == path })
}

type describer struct {
	foreign, inClone, permutation bool
	visiting                      map[uintptr]bool
}

func (d *describer) describe(v reflect.Value) string {
	if !v.IsValid() {
		return "nil"
	}
	kind := v.Type()
	switch path := kind.PkgPath(); {
	case kind == reflect.TypeFor[verbatim]():
		return v.String()
	case kind == reflect.TypeFor[time.Duration]():
		return time.Duration(v.Int()).String()
	case kind == reflect.TypeFor[io.Writer](), path == "sync", path == "sync/atomic":
		return "" // Logs, locks and counters are no settings.
	case path != "" && kind.Kind() != reflect.Interface && reflect.PointerTo(kind).NumMethod() > 0:
		d.foreign = d.foreign || !strings.HasPrefix(path, module) || strings.HasSuffix(path, "_test")
		d.inClone = d.inClone || !isProbed(path)
	}
	if k := v.Kind(); (k == reflect.Pointer || k == reflect.Map || k == reflect.Slice && v.Len() > 0) && !v.IsNil() {
		address := v.Pointer() ^ uintptr(k)<<26
		if d.visiting[address] {
			d.foreign = true
			return "cycle"
		}
		d.visiting[address] = true
		defer delete(d.visiting, address)
	}
	switch v.Kind() {
	case reflect.Interface:
		if inner := v.Elem(); inner.IsValid() && inner.Kind() != reflect.Struct && inner.Kind() != reflect.Pointer {
			return inner.Type().String() + "(" + d.describe(inner) + ")"
		}
		return d.describe(v.Elem())
	case reflect.Pointer:
		d.permutation = d.permutation || kind == reflect.TypeFor[*lsa.Permutation]()
		return d.describe(v.Elem())
	case reflect.Struct:
		if v = unlocked(v); kind == reflect.TypeFor[lsa.Energy]() {
			return d.describe(reflect.ValueOf(d.freeze(v)))
		}
		var fields []string
		for i := range v.NumField() {
			if v.Field(i).IsZero() {
				continue
			}
			if text := d.describe(unlocked(v.Field(i))); text != "" {
				fields = append(fields, kind.Field(i).Name+": "+text)
			}
		}
		return cmp.Or(frozenNames[kind], releasedNames[kind.String()], kind.String()) + "{" + strings.Join(fields, ", ") + "}"
	case reflect.Slice, reflect.Array:
		items := make([]string, v.Len())
		for i := range items {
			items[i] = d.describe(v.Index(i))
		}
		return list(items)
	case reflect.Map:
		var items []string
		for key, value := range v.Seq2() {
			items = append(items, d.describe(key)+": "+d.describe(value))
		}
		slices.Sort(items)
		return list(items)
	case reflect.Func, reflect.Chan, reflect.UnsafePointer:
		d.foreign = true
		return v.Kind().String()
	}
	return scalar(v)
}

// scalar passes by any String method, which may round.
func scalar(v reflect.Value) string {
	switch {
	case v.CanInt():
		return strconv.FormatInt(v.Int(), 10)
	case v.CanUint():
		return strconv.FormatUint(v.Uint(), 10)
	case v.CanFloat():
		return strconv.FormatFloat(v.Float(), 'g', -1, 64)
	case v.CanComplex():
		return strconv.FormatComplex(v.Complex(), 'g', -1, 128)
	case v.Kind() == reflect.Bool:
		return strconv.FormatBool(v.Bool())
	}
	return strconv.Quote(v.String())
}

func list(items []string) string {
	text := strings.Join(items, ", ")
	if len(items) > 32 {
		text = fmt.Sprintf("%d items, SHA-256 %x", len(items), sha256.Sum256([]byte(text)))
	}
	return "[" + text + "]"
}
