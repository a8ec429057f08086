package stepwise

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// merit says how good a set is: the logarithm of a mean of its semi-axes, measured against
// those of the demand. At roundness 0 the mean is geometric, which is the volume. At 1 it is
// ruled by the shortest semi-axis, which is a smooth form of the paper's inner radius. Volume alone
// would trade away a direction that no input reaches, and that later steps cannot win back.
type merit struct {
	roundness float64
	demand    [][]float64 // semi-axes; see demands
	vector    []float64
}

func (r *merit) of(m *metric) float64 {
	return (1-r.roundness)*m.logSize()/float64(m.n) - r.roundness*math.Log(r.thinness(m))/2
}

// thinness returns the sum of the inverse squares of the semi-axes.
func (r *merit) thinness(m *metric) (sum float64) {
	for _, axis := range r.demand {
		length := m.norm(axis)
		sum += length * length
	}
	return sum
}

// gains writes, for each generator, about how fast the merit grows as more of it is added.
func (r *merit) gains(dst []float64, generators [][]float64, m *metric) {
	thinness := r.thinness(m)
	for j, g := range generators {
		length := m.norm(g)
		if dst[j] = 0; length == 0 {
			continue
		}
		m.solve(r.vector, g)
		across := 0.0
		for _, axis := range r.demand {
			along := floats.Dot(r.vector, axis)
			across += along * along
		}
		dst[j] = (1-r.roundness)*length/float64(m.n) + r.roundness*across/(length*thinness)
	}
}
