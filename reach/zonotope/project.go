package zonotope

// Project returns { (xᵢ, xⱼ) : x in z }, the set's shadow on two of its axes. Exact.
// The axes count from 0 and must exist.
func (z *Zonotope) Project(i, j int) *Zonotope {
	out := &Zonotope{[]float64{z.Center[i], z.Center[j]}, vectors(len(z.Generators), 2)}
	for k, g := range z.Generators {
		out.Generators[k][0], out.Generators[k][1] = g[i], g[j]
	}
	return out
}
