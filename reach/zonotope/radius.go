package zonotope

import "math"

// Radius returns the half-widths Σⱼ|gⱼ| of the hull: the smallest box that holds the set.
// The box is an outer approximation that touches the set on every side.
func (z *Zonotope) Radius() []float64 {
	r := make([]float64, z.Dim())
	for _, g := range z.Generators {
		for i, v := range g {
			r[i] += math.Abs(v)
		}
	}
	return r
}
