// Package npy reads and writes NumPy's .npy arrays.
//
// It stands in for the library npyio, whose release 0.14.0 allocates what a header
// claims, panics on a damaged one, and would link a pickle reader into every cell.
package npy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const magic = "\x93NUMPY"

// Is reports whether data starts as a .npy file does.
func Is(data []byte) bool { return bytes.HasPrefix(data, []byte(magic)) }

var (
	typeField  = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:\[|['"]([<>|=]?)([a-zA-Z?])(\d*)[^'"]*['"])`)
	orderField = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeField = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)]*)\)`)
)

// Parse returns the array in a file. It shares data and takes no memory for the
// elements, so the caller can check its limits on Shape first.
func Parse(data []byte) (*Array, error) {
	header, data, err := cutHeader(data)
	if err != nil {
		return nil, err
	}
	element, order, shape := typeField.FindSubmatch(header), orderField.FindSubmatch(header), shapeField.FindSubmatch(header)
	if element == nil || order == nil || shape == nil {
		return nil, fmt.Errorf("the NumPy header %.80q lacks descr, fortran_order or shape", bytes.TrimSpace(header))
	}
	a := &Array{Fortran: string(order[1]) == "True", Data: data}
	if a.Type, err = parseType(string(element[1]), string(element[2]), string(element[3])); err != nil {
		return nil, TypeError{err}
	}
	size := float64(a.Type.Size)
	for word := range strings.FieldsSeq(strings.ReplaceAll(string(shape[1]), ",", " ")) {
		length, err := strconv.ParseUint(strings.TrimSuffix(word, "L"), 10, 31) // Python 2 wrote 3L
		if err != nil || len(a.Shape) == MostAxes {
			return nil, fmt.Errorf("the shape (%.80s) is not a list of up to %d lengths below 2³¹", shape[1], MostAxes)
		}
		a.Shape, size = append(a.Shape, int(length)), size*float64(length)
	}
	switch {
	case size > float64(len(data)):
		return nil, fmt.Errorf("the file is truncated: the shape %s needs %.0f bytes, but there are %d", Tuple(a.Shape), size, len(data))
	case size < float64(len(data)) && Is(data[int(size):]):
		return nil, errors.New("several arrays were saved into one .npy file; save each in its own, or use numpy.savez")
	case size < float64(len(data)):
		return nil, fmt.Errorf("the shape %s needs %.0f bytes, but there are %d", Tuple(a.Shape), size, len(data))
	}
	return a, nil
}

// TypeError is the error of [Parse] for a sound array whose elements are of a type that is not read.
type TypeError struct{ error }

// MostAxes keeps the product of the lengths finite.
const MostAxes = 32

func cutHeader(data []byte) (header, rest []byte, err error) {
	if !Is(data) {
		return nil, nil, errors.New("it does not start with the signature of a NumPy array")
	}
	truncated := errors.New("the file is truncated: it ends within the NumPy header")
	if data = data[len(magic):]; len(data) < 6 {
		return nil, nil, truncated
	}
	var length uint32
	switch data[0] {
	case 1:
		length, data = uint32(binary.LittleEndian.Uint16(data[2:])), data[4:]
	case 2, 3:
		length, data = binary.LittleEndian.Uint32(data[2:]), data[6:]
	default:
		return nil, nil, fmt.Errorf("the .npy version is %d, but only 1 to 3 are read", data[0])
	}
	if int64(length) > int64(len(data)) {
		return nil, nil, truncated
	}
	return data[:length], data[length:], nil
}

var elementSizes = map[Kind][]int{
	Bool: {1}, Signed: {1, 2, 4, 8}, Unsigned: {1, 2, 4, 8}, Float: {2, 4, 8, 16}, Complex: {8, 16, 32},
}

func parseType(order, kind, size string) (Type, error) {
	switch kind {
	case "":
		return Type{}, errors.New("the array has named fields; save each field as an array of its own")
	case "O":
		return Type{}, errors.New("the array holds pickled Python objects, which are never read; " +
			"save an array of numbers, or a sparse matrix with scipy.sparse.save_npz")
	}
	length, _ := strconv.ParseUint(size, 10, 16) // no type has the size that a failure gives
	t := Type{Kind: Kind(kind[0]), Size: int(length), BigEndian: order == ">"}
	if t.Kind == unicodeText {
		t.Size *= 4
	}
	if !slices.Contains(elementSizes[t.Kind], t.Size) && (!t.isText() || t.Size == 0) {
		return Type{}, fmt.Errorf("the array has the type %q, which is not a number", kind+size)
	}
	return t, nil
}

// Tuple returns a shape as Python prints it.
func Tuple(shape []int) string {
	if len(shape) == 1 {
		return fmt.Sprintf("(%d,)", shape[0])
	}
	return "(" + strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", ", ") + ")"
}

// Write writes values, whose last index runs fastest, as an array of that shape.
func Write[T uint8 | int32 | float64](w io.Writer, shape []int, values []T) error {
	if a := (Array{Shape: shape}); a.Len() != len(values) {
		return fmt.Errorf("%d values do not fill the shape %s", len(values), Tuple(shape))
	}
	element := map[int]string{1: "|u1", 4: "<i4", 8: "<f8"}[binary.Size(T(0))]
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': %s, }", element, Tuple(shape))
	const preamble, alignment = len(magic) + 4, 64
	header += strings.Repeat(" ", alignment-1-(preamble+len(header))%alignment) + "\n"
	if _, err := w.Write(append(binary.LittleEndian.AppendUint16([]byte(magic+"\x01\x00"), uint16(len(header))), header...)); err != nil {
		return err
	}
	for chunk := range slices.Chunk(values, 1<<14) {
		if err := binary.Write(w, binary.LittleEndian, chunk); err != nil {
			return err
		}
	}
	return nil
}
