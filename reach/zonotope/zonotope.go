// Package zonotope provides zonotopes: the sets
//
//	{ center + c₁g₁ + … + cₚgₚ : every cⱼ in [−1, 1] }.
//
// The vectors gⱼ are the generators, and the numbers cⱼ a point's coefficients. With as many
// independent generators as dimensions the set is a parallelotope, for which everything is fast.
// With fewer it is flat, which is allowed everywhere. A zonotope is never empty: an operation
// whose result would be returns [ErrEmpty].
//
// Each operation says whether it is exact, inner (a subset of the true result) or outer (a
// superset). All of them round to nearest, so "exact" means up to rounding and none is a proof.
// Tolerances are relative to the set's own width on each axis, so units do not matter.
//
// No operation changes its operands or shares memory with them.
package zonotope

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// ErrEmpty reports an operation whose result has no points.
var ErrEmpty = errors.New("the set is empty")

// ErrDimension reports operands whose sizes do not fit. The wrapping error gives both sizes.
var ErrDimension = errors.New("dimensions differ")

// Zonotope is the set Center + Σ cⱼ·Generators[j] over all cⱼ in [−1, 1].
// Every generator is as long as Center; [New] checks that.
type Zonotope struct {
	Center     []float64
	Generators [][]float64
}

// New returns the zonotope with copies of this centre and these generators.
func New(center []float64, generators [][]float64) (*Zonotope, error) {
	if len(center) == 0 {
		return nil, errors.New("the center has no entries; a zonotope needs at least one dimension")
	}
	if !finite(center) {
		return nil, fmt.Errorf("the center %v must hold finite numbers", center)
	}
	for j, g := range generators {
		if len(g) != len(center) {
			return nil, fmt.Errorf("%w: generator %d has %d entries, the center has %d", ErrDimension, j+1, len(g), len(center))
		}
		if !finite(g) {
			return nil, fmt.Errorf("generator %d, %v, must hold finite numbers", j+1, g)
		}
	}
	z := (&Zonotope{center, generators}).Scale(1)
	if !finite(z.Radius()) {
		return nil, errors.New("the generators add up to more than a number can hold; use larger units")
	}
	return z, nil
}

// Dim returns the number of dimensions of the space that the set lies in.
func (z *Zonotope) Dim() int { return len(z.Center) }

// Point returns the point with these coefficients, one per generator.
func (z *Zonotope) Point(coefficients []float64) ([]float64, error) {
	if len(coefficients) != len(z.Generators) {
		return nil, fmt.Errorf("%w: %d coefficients for %d generators", ErrDimension, len(coefficients), len(z.Generators))
	}
	p := slices.Clone(z.Center)
	for j, g := range z.Generators {
		for i, v := range g {
			p[i] += coefficients[j] * v
		}
	}
	return p, nil
}

func (z *Zonotope) fits(what string, dim int) error {
	if dim != z.Dim() {
		return fmt.Errorf("%w: the zonotope has %d, %s has %d", ErrDimension, z.Dim(), what, dim)
	}
	return nil
}

func finite(v []float64) bool {
	return !slices.ContainsFunc(v, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
}

// vectors returns count zero vectors of one length, in one allocation.
func vectors(count, length int) [][]float64 {
	all, out := make([]float64, count*length), make([][]float64, count)
	for j := range out {
		out[j] = all[j*length : (j+1)*length : (j+1)*length]
	}
	return out
}
