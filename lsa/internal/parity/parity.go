// Package parity keeps track of which nodes must lie on the same side of a cut, and
// which on opposite sides.
package parity

// Forest is a union-find whose groups are nodes with sides settled relative to each other.
type Forest struct {
	parent  []int32
	differs []int8 // from the parent
}

// NewForest returns n nodes of which nothing is settled.
func NewForest(n int) Forest {
	f := Forest{parent: make([]int32, n), differs: make([]int8, n)}
	for p := range f.parent {
		f.parent[p] = int32(p)
	}
	return f
}

// Find returns the root of p's group, and 1 if p lies on the other side from it.
func (f Forest) Find(p int32) (root int32, differs int8) {
	for f.parent[p] != p {
		up := f.parent[p]
		f.parent[p], f.differs[p] = f.parent[up], f.differs[p]^f.differs[up]
		differs, p = differs^f.differs[p], f.parent[p]
	}
	return p, differs
}

// Join settles that an edge is cut (1) or not (0). If the opposite is settled
// already, it changes nothing and reports false. The root of the second end stays a root.
func (f Forest) Join(ends [2]int32, cut int8) bool {
	a, fromA := f.Find(ends[0])
	b, fromB := f.Find(ends[1])
	if a == b {
		return fromA^fromB == cut
	}
	f.parent[a], f.differs[a] = b, fromA^fromB^cut
	return true
}

// Cut returns whether an edge is cut, and false if that is not settled.
func (f Forest) Cut(ends [2]int32) (cut int8, settled bool) {
	a, fromA := f.Find(ends[0])
	b, fromB := f.Find(ends[1])
	return fromA ^ fromB, a == b
}
