package stepwise

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// reduce lowers a set's order to at most limit generators, from the inside: it replaces two
// generators by their sum or difference, each time the pair that spans the least area in the set's
// own metric. Zero and parallel generators always go, as that loses nothing. Whatever is done to a
// generator is done to its entry of carried. Both are changed in place.
func reduce(generators, carried [][]float64, m *metric, limit int) (_, _ [][]float64) {
	const negligible = 1e-14 // squared area, where the set has size 1
	white := vectors(len(generators), m.n)
	squares := make([]float64, len(generators))
	for j, g := range generators {
		copy(white[j], m.whiten(g))
		squares[j] = floats.Dot(white[j], white[j])
	}
	remove := func(j int) {
		generators, carried = slices.Delete(generators, j, j+1), slices.Delete(carried, j, j+1)
		white, squares = slices.Delete(white, j, j+1), slices.Delete(squares, j, j+1)
	}
	for j := len(generators) - 1; j >= 0; j-- {
		if squares[j] < negligible {
			remove(j)
		}
	}
	for len(generators) > m.n {
		keep, drop, least, sign := 0, 0, math.Inf(1), 1.0
		for a := range white {
			for b := range a {
				dot := floats.Dot(white[a], white[b])
				if area := squares[a]*squares[b] - dot*dot; area < least {
					keep, drop, least, sign = b, a, area, math.Copysign(1, dot)
				}
			}
		}
		if len(generators) <= limit && least > negligible {
			break
		}
		for _, list := range [][][]float64{generators, carried, white} {
			floats.AddScaled(list[keep], sign, list[drop])
		}
		squares[keep] = floats.Dot(white[keep], white[keep])
		remove(drop)
	}
	return generators, carried
}
