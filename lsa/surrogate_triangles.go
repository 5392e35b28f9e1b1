package lsa

// Triangles is a [Surrogate] that bounds frustrated triangles as a whole: a tied supermodular
// pair (p, q) together with the variable k that attracts both most. For any c ≥ 0,
//
//	c·s_p·s_q − c·s_q·s_k  ≤  c·s_p − c·s_p·s_k
//
// with equality unless p differs from both others. So it moves weight from one side of the
// triangle to the other, which no plane can do. Each step draws again which end is p.
type Triangles struct{}

// Begin implements [Surrogate].
func (Triangles) Begin(s *State) SurrogateFunc {
	triangles := frustratedTriangles(s)
	return func(r *Replacement) {
		for i, t := range triangles {
			if i%8192 == 0 && s.run.Err() != nil {
				return
			}
			p, q, k := t[0], t[1], t[2]
			if r.At(p) != r.At(q) {
				continue
			}
			if r.Rand().IntN(2) == 0 {
				p, q = q, p
			}
			c := min(r.Weight(p, q), -r.Weight(q, k))
			r.Take(p, q, c)
			r.Take(q, k, -c)
			r.AddUnary(p, 0, c)
			r.AddProduct(p, k, -c)
		}
	}
}

// String returns "triangles".
func (Triangles) String() string { return "triangles" }

// frustratedTriangles lists p, q and k for each supermodular pair that has such a k.
func frustratedTriangles(s *State) (triangles [][3]int) {
	e := s.Energy()
	toP := make([]float64, e.NumVariables())
	for p := 0; p < len(toP) && (p%1024 > 0 || s.run.Err() == nil); p++ {
		for q, w := range e.Neighbors(p) {
			toP[q] = w
		}
		for q, w := range e.Neighbors(p) {
			if q < p || w < 0 {
				continue
			}
			apex, attraction := -1, 0.0
			for k, toQ := range e.Neighbors(q) {
				if both := -max(toP[k], toQ); both > attraction {
					apex, attraction = k, both
				}
			}
			if apex >= 0 {
				triangles = append(triangles, [3]int{p, q, apex})
			}
		}
		for q := range e.Neighbors(p) {
			toP[q] = 0
		}
	}
	return triangles
}
