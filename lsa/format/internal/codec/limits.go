package codec

import (
	"cmp"
	"errors"
	"fmt"
	"math"
)

// ErrLimit is wrapped by the error for a file that is larger than [Limits] allow.
var ErrLimit = errors.New("above the limit")

// Limits are those of package format, and two that follow from them.
type Limits struct {
	Variables, Labels, Terms, TableSize int
	Bytes                               int64

	// unused bounds what a header may have allocated that no part of the file fills.
	unused int
	// anyRatio is the size that may be unpacked however small the file is.
	anyRatio int64
}

// WithDefaults fills in the limits that are zero.
func (l Limits) WithDefaults() (Limits, error) {
	if min(l.Variables, l.Labels, l.Terms, l.TableSize) < 0 || l.Bytes < 0 {
		return l, errors.New("a limit is negative")
	}
	const most = math.MaxInt32 / 2 // models index with 32 bits
	return Limits{
		Variables: min(cmp.Or(l.Variables, 1<<25), most),
		Labels:    min(cmp.Or(l.Labels, 1<<16), most),
		Terms:     min(cmp.Or(l.Terms, 1<<28), most),
		TableSize: min(cmp.Or(l.TableSize, 1<<26), most),
		Bytes:     min(cmp.Or(l.Bytes, 1<<32), math.MaxInt64-1),
		unused:    max(l.Variables, 1<<22),
		anyRatio:  max(l.Bytes, 1<<26),
	}, nil
}

// count is a size that a file claims.
type count interface{ int | int64 | uint64 | float64 }

func checkLimit[N count](n N, what string, limit int64, field string) error {
	if float64(n) > float64(limit) {
		return fmt.Errorf("%.0f %s are %w of %d; Limits.%s raises it", float64(n), what, ErrLimit, limit, field)
	}
	return nil
}

// CheckVariables applies Limits.Variables.
func CheckVariables[N count](n N, l Limits) error {
	return checkLimit(n, "variables", int64(l.Variables), "Variables")
}

// CheckUnused stops a few bytes from declaring gigabytes.
func CheckUnused(n int64, what string, l Limits) error {
	return checkLimit(n, what, int64(l.unused), "Variables")
}

// CheckTerms applies Limits.Terms.
func CheckTerms[N count](n N, what string, l Limits) error {
	return checkLimit(n, what, int64(l.Terms), "Terms")
}

// CheckTableSize applies Limits.TableSize.
func CheckTableSize[N count](n N, l Limits) error {
	return checkLimit(n, "table entries", int64(l.TableSize), "TableSize")
}

// CheckLabels applies Limits.Labels, and refuses none at all.
func CheckLabels[N count](n N, l Limits) error {
	if n == 0 {
		return errors.New("it has no labels")
	}
	return checkLimit(n, "labels", int64(l.Labels), "Labels")
}

// MostUnpacked returns how far that many bytes may grow by decompression.
func (l Limits) MostUnpacked(packed int) int64 {
	const likelyRatio = 200
	return min(l.Bytes, max(l.anyRatio, likelyRatio*int64(packed)))
}

// TooManyBytes is the error for a file above Limits.Bytes.
func TooManyBytes(limit int64) error {
	return fmt.Errorf("the unpacked size is %w of %d bytes; Limits.Bytes raises it", ErrLimit, limit)
}

// MostDenseVariables keeps a dense matrix within 2 GiB.
const MostDenseVariables = 1 << 14
