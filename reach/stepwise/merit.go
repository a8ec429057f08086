package stepwise

import "math"

// merit says how good a set is: the logarithm of a mean of its semi-axes, with the states measured
// against their widths. At roundness 0 the mean is geometric, which is the volume. At 1 it is
// ruled by the shortest semi-axis, which is a smooth form of the paper's inner radius. Volume alone
// would trade away a direction that no input reaches, and that later steps cannot win back.
type merit struct {
	roundness float64
	widths    []float64
	vector    []float64
}

func newMerit(roundness float64, widths []float64) *merit {
	return &merit{roundness, widths, make([]float64, len(widths))}
}

func (r *merit) of(m *metric) float64 {
	return (1-r.roundness)*m.logSize()/float64(m.n) - r.roundness*math.Log(r.thinness(m))/2
}

// thinness returns the sum of the inverse squares of the semi-axes.
func (r *merit) thinness(m *metric) (sum float64) {
	for i, width := range r.widths {
		clear(r.vector)
		r.vector[i] = width
		length := m.norm(r.vector)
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
		for i, v := range r.vector {
			across += v * r.widths[i] * v * r.widths[i]
		}
		dst[j] = (1-r.roundness)*length/float64(m.n) + r.roundness*across/(length*thinness)
	}
}
