package lsa

// listedTerm is a term that lists its variables and its costs, as [Product] and [Table]
// do. A model can then copy it, take it into the pairwise part and soften its +Inf,
// where any other term it can only call.
type listedTerm interface {
	Term
	// clone returns a copy by value that shares no memory.
	clone() listedTerm
	// sizes returns the range of the finite costs, and a typical cost within it.
	sizes() (spread, typical float64)
	// costs returns, to be read only, the variables and the last costs of the term as a
	// table, up to that of all ones. Any before those are zero.
	costs() (variables []int, last []float64)
	// lowOrder returns the term as a table, if it has two variables or fewer.
	lowOrder() (Table, bool)
	// forbids reports whether a cost is +Inf.
	forbids() bool
	// penalised returns a copy in which +Inf has become a cost that much above the others.
	penalised(penalty float64) listedTerm
	// held returns a copy that sees the forced variables of h at their labels.
	held(h *HigherOrder) listedTerm
	// appendIdentity appends the bytes by which a study knows the term.
	appendIdentity(data []byte) []byte
}

// listed leaves out a type that embeds one of the two, since it may have replaced their methods.
func listed(term Term) (listedTerm, bool) {
	switch term.(type) {
	case Product, Table, *Product, *Table:
		t, ok := term.(listedTerm)
		return t, ok
	}
	return nil, false
}
