package stepwise

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// subtract writes the factors 1 − |R|·radius, where lift holds the rows of a right inverse R of G.
// G scaled by them lies in G's set minus the box ± radius, because each w in that box is G·(R·w).
// It reports false if a factor is negative, which the method takes to mean empty.
func subtract(factors []float64, lift [][]float64, radius []float64) bool {
	for j, row := range lift {
		if factors[j] = 1 - slack - absDot(row, radius); !(factors[j] >= 0) {
			return false
		}
	}
	return true
}

// deflate returns the generators of a set inside Λ ⊖ W, or nil if there is none.
func deflate(generators, lift [][]float64, disturbance []float64) [][]float64 {
	factors := make([]float64, len(generators))
	if !subtract(factors, lift, disturbance) {
		return nil
	}
	return scaled(generators, factors)
}

func scaled(generators [][]float64, factors []float64) [][]float64 {
	out := vectors(len(generators), len(generators[0]))
	for j, g := range generators {
		floats.ScaleTo(out[j], factors[j], g)
	}
	return out
}

// absDot returns |a|·b.
func absDot(a, b []float64) (sum float64) {
	for i, v := range a {
		sum += math.Abs(v) * b[i]
	}
	return sum
}
