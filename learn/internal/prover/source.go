package prover

import "math"

// source is the first set, as a box of coefficients ξ along some axes.
type source struct {
	set    Set
	axes   [][]float64
	extent []float64 // |ξ| ≤ extent covers the set
	// boxed says that the set has more generators than states. The axes are
	// then those of the states, and part of the box lies outside the set.
	boxed bool
	sides []face // made on first use
	work  []float64
}

func newSource(z Set) *source {
	n := len(z.Center)
	s := &source{set: z, axes: z.Generators, boxed: len(z.Generators) > n, work: make([]float64, n)}
	if !s.boxed {
		for range s.axes {
			s.extent = append(s.extent, 1)
		}
		return s
	}
	s.axes, s.extent = make([][]float64, n), z.radius()
	for i, r := range s.extent {
		s.axes[i] = make([]float64, n)
		s.axes[i][i] = math.Ldexp(2, math.Ilogb(r+tiny)) // a power of two, so that scaling is exact
		s.extent[i] /= s.axes[i][i]
	}
	return s
}

func (s *source) faces() []face {
	if s.sides == nil {
		s.sides = faces(s.set)
	}
	return s.sides
}

// misses reports whether the cell mid ± half of a boxed set lies outside the set.
func (s *source) misses(mid, half []float64) bool {
	for _, f := range s.faces() {
		center, spread, size := 0.0, 0.0, 0.0
		for i, v := range f.normal {
			v *= s.axes[i][i]
			center += v * mid[i]
			spread += math.Abs(v) * half[i]
			size += math.Abs(v)
		}
		if math.Abs(center)-spread-2*slack(len(mid))*size > f.outer {
			return true
		}
	}
	return false
}

// highest bounds slopes·ε over all of a boxed set, where ξ = mid + half ⊙ ε.
func (s *source) highest(slopes, mid, half []float64) float64 {
	offset, size := 0.0, 0.0
	for i, v := range slopes {
		v /= half[i]
		s.work[i] = v / s.axes[i][i]
		offset -= v * mid[i]
		size += math.Abs(v)
	}
	for _, g := range s.set.Generators {
		along, _ := dot(s.work, g)
		offset += math.Abs(along)
	}
	return offset + 2*slack(len(s.set.Generators)+len(mid))*size + tiny
}

// vertex writes the deviation of the vertex that lies farthest along direction.
func (s *source) vertex(deviation, direction []float64) {
	clear(deviation)
	for _, g := range s.set.Generators {
		along, _ := dot(direction, g)
		for i, v := range g {
			deviation[i] += math.Copysign(1, along) * v
		}
	}
}

// gauge returns a number that is below 1 only if the state is certainly in the set.
func (s *source) gauge(state []float64) (worst float64) {
	for i, v := range state {
		s.work[i] = v - s.set.Center[i]
	}
	for _, f := range s.faces() {
		if !(f.inner > 0) {
			return math.Inf(1)
		}
		along, size := dot(f.normal, s.work)
		worst = max(worst, (math.Abs(along)+slack(len(state))*size+tiny)/f.inner)
	}
	return worst
}

// pull writes a state that is certainly in the set, at the deviation or on the
// way there. It keeps off the very edge, so that other tests of membership agree.
func (s *source) pull(state, deviation []float64) bool {
	share := 1.0
	for _, margin := range [...]float64{1e-8, 1e-8, 1e-6, 1e-4, 1e-2} {
		for i, d := range deviation {
			state[i] = s.set.Center[i] + share*(1-margin)*d
		}
		gauge := s.gauge(state)
		if gauge < 1-1e-9 {
			return true
		}
		share /= gauge
	}
	return false
}
