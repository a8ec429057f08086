package zonotope

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Scale returns { center + factor·(x − center) : x in z }, the set scaled about its centre. Exact.
func (z *Zonotope) Scale(factor float64) *Zonotope {
	out := &Zonotope{slices.Clone(z.Center), vectors(len(z.Generators), z.Dim())}
	for j, g := range z.Generators {
		floats.ScaleTo(out.Generators[j], factor, g)
	}
	return out
}
