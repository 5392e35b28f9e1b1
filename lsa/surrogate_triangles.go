package lsa

// Triangles is a [Surrogate] that bounds frustrated triangles as a whole: a tied supermodular
// pair (p, q) together with a variable k that attracts both. For any c ≥ 0,
//
//	c·s_p·s_q − c·s_q·s_k  ≤  c·s_p − c·s_p·s_k
//
// with equality unless p differs from both others. So it moves weight from one side of the
// triangle to the other, which no plane can do. Each step draws p and k again.
type Triangles struct{}

// Begin implements [Surrogate].
func (Triangles) Begin(*State) SurrogateFunc {
	return func(r *Replacement) {
		e := r.Energy()
		for pair := range e.Pairs() {
			p, q := pair.P, pair.Q
			if pair.W < 0 || r.At(p) != r.At(q) {
				continue
			}
			if r.Rand().IntN(2) == 0 {
				p, q = q, p
			}
			for k, w := range e.Neighbors(q) {
				if w > 0 || r.Weight(p, k) >= 0 {
					continue
				}
				c := min(r.Weight(p, q), -r.Weight(q, k))
				r.Take(p, q, c)
				r.Take(q, k, -c)
				r.AddUnary(p, 0, c)
				r.AddProduct(p, k, -c)
			}
		}
	}
}

// String returns "triangles".
func (Triangles) String() string { return "triangles" }
