package roof

import (
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/internal/parity"
)

// equivalences are the literals that hold together. The last variable stands for the constant 0.
type equivalences struct {
	sides    parity.Forest
	constant int
	found    int // the number of variables that fixing and merging have saved
}

func newEquivalences(n int) *equivalences {
	return &equivalences{sides: parity.NewForest(n + 1), constant: n}
}

func (k *equivalences) root(lit int) int {
	root, differs := k.sides.Find(int32(lit / 2))
	return literal(int(root), int32(lit%2)^int32(differs))
}

// join notes that two literals hold together. The later variable stays the root,
// so the constant always does.
func (k *equivalences) join(a, b int) {
	a, b = k.root(a), k.root(b)
	if a, b = min(a, b), max(a, b); a/2 != b/2 {
		k.sides.Join([2]int32{int32(a / 2), int32(b / 2)}, int8((a^b)%2))
		k.found++
	}
}

func (k *equivalences) fix(p int, label int32) { k.join(literal(p, label), literal(k.constant, 0)) }

// substitution numbers the classes in the order of their roots.
func (k *equivalences) substitution() []lsa.Literal {
	number, count := make([]int32, k.constant+1), int32(0)
	number[k.constant] = lsa.Open
	with := make([]lsa.Literal, k.constant)
	for p := range with {
		if k.root(literal(p, 0)) == literal(p, 0) {
			number[p] = count
			count++
		}
	}
	for p := range with {
		root := k.root(literal(p, 0))
		with[p] = lsa.Literal{Variable: number[root/2], Label: int32(root % 2)}
	}
	return with
}
