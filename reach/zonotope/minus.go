package zonotope

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/backreach/backreach/internal/lp"
)

// Minus returns the Minkowski difference { x : x + other ⊆ z }. Inner; exact if z is a
// parallelotope, or if other is made of pieces of z's own generators.
//
// Each generator of other is written as a combination of z's, which give up that much of their
// length. The error is [ErrEmpty] if they run out.
func (z *Zonotope) Minus(other *Zonotope) (*Zonotope, error) {
	if err := z.fits("the one subtracted", other.Dim()); err != nil {
		return nil, err
	}
	f, p := newFrame(z), len(z.Generators)
	// Variables j and p+j are the positive and the negative part of generator j's share.
	var program lp.Program
	program.Reset(f.rank, 2*p)
	for j, g := range f.generators {
		for i, v := range g {
			program.Row(i)[j], program.Row(i)[p+j] = v, -v
		}
		length := floats.Norm(g, 2)
		program.Gain[j], program.Gain[p+j] = -length, -length
		program.Hi[j], program.Hi[p+j] = 1, 1
	}
	empty := fmt.Errorf("%w: the zonotope subtracted (half-widths %.4g) was not found to fit inside the other (half-widths %.4g)",
		ErrEmpty, other.Radius(), z.Radius())
	for _, w := range other.Generators {
		if !f.express(program.RowLo, w, nil) {
			return nil, empty
		}
		copy(program.RowHi, program.RowLo)
		share, err := program.Solve()
		if err != nil {
			return nil, empty
		}
		for j := range p {
			left := max(0, program.Hi[j]-share[j]-share[p+j])
			program.Hi[j], program.Hi[p+j] = left, left
		}
	}
	out := z.Scale(1)
	floats.Sub(out.Center, other.Center)
	for j, g := range out.Generators {
		floats.Scale(program.Hi[j], g)
	}
	return out, nil
}
