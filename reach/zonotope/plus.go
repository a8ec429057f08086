package zonotope

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Plus returns the Minkowski sum { x + y : x in z, y in other }. Exact.
func (z *Zonotope) Plus(other *Zonotope) (*Zonotope, error) {
	if err := z.fits("the one added", other.Dim()); err != nil {
		return nil, err
	}
	center := floats.AddTo(make([]float64, z.Dim()), z.Center, other.Center)
	return New(center, slices.Concat(z.Generators, other.Generators))
}
