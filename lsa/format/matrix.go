package format

import (
	"errors"
	"fmt"

	"github.com/lsalab/lsalab/internal/nilcheck"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/format/internal/triplets"
	"gonum.org/v1/gonum/mat"
)

// FromMatrix returns the energy x'Qx + constant over 0 and 1. Q may be dense,
// triangular or symmetric: each of its n² entries counts once, so the pair (i, j)
// weighs Q_ij + Q_ji. An entry of +Inf forbids x_i = x_j = 1.
func FromMatrix(q mat.Matrix, constant float64) (*lsa.Energy, error) {
	if nilcheck.IsNil(q) {
		return nil, errors.New("format: the matrix is nil")
	}
	n, columns := q.Dims()
	if n != columns {
		return nil, fmt.Errorf("format: the matrix is %d×%d, but Q must be square", n, columns)
	}
	b := lsa.NewBuilder(n)
	b.AddConstant(constant)
	for i := range n {
		for j := range n {
			if w := q.At(i, j); w != 0 {
				b.AddProduct(i, j, w)
			}
		}
	}
	return b.Build()
}

// ToMatrix returns the symmetric Q and the constant with E(x) = x'Qx + constant.
// It refuses hard constraints, and more than 16,384 variables.
func ToMatrix(e *lsa.Energy) (q *mat.SymDense, constant float64, err error) {
	l, err := triplets.Of(e, triplets.List{Twice: true})
	switch {
	case err != nil:
		return nil, 0, fmt.Errorf("format: %w", err)
	case l.N > codec.MostDenseVariables:
		return nil, 0, fmt.Errorf("format: %w", codec.CannotHold(fmt.Sprintf("a dense matrix of %d variables is too large; use ToFrame", l.N)))
	case l.N == 0:
		return &mat.SymDense{}, l.Constant, nil
	}
	q = mat.NewSymDense(l.N, nil)
	for _, t := range l.Entries {
		q.SetSym(int(t.I), int(t.J), t.W)
	}
	return q, l.Constant, nil
}
