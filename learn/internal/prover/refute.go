package prover

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Counterexample is a state of the first set whose successor, with the
// disturbance added, is certainly outside the next set.
type Counterexample struct {
	State, Disturbance []float64
	// Gauge is the factor by which the next set would have to grow, at least.
	Gauge float64

	side int
}

// maxCounterexamples bounds the list for sets with many faces.
const maxCounterexamples = 16

// try tests the state at a deviation from the centre, or the last one on the way
// there that is in the set. It returns false if the step cannot be bounded there.
func (s *search) try(deviation []float64) bool {
	s.result.Cells += 1 + len(s.faces)/256
	if !s.source.pull(s.state, deviation) {
		return true
	}
	if !s.loop.onPoint(s.state) {
		return false
	}
	n, to := len(s.state), s.step.To.Center
	for i, output := range s.loop.next {
		next := s.loop.tape.Range(output)
		s.image[i] = next.Mid() - to[i]
		s.doubt[i] = next.Rad() + slack(n)*(next.Mag()+math.Abs(to[i])+s.step.Disturbance[i])
	}
	worst := Counterexample{side: -1}
	for side := range 2 * len(s.faces) {
		if gauge, outside := s.leaves(side); outside && gauge > worst.Gauge {
			worst.side, worst.Gauge = side, gauge
		}
	}
	if worst.side >= 0 {
		s.keep(worst)
	}
	return true
}

// push returns entry i of the disturbance that is worst for a side.
func (s *search) push(side, i int) float64 {
	w := s.step.Disturbance[i]
	if signOf(side)*s.faces[side/2].normal[i] < 0 && w != 0 {
		return -w
	}
	return w
}

// leaves reports whether that disturbance certainly takes the last image across the side.
func (s *search) leaves(side int) (gauge float64, outside bool) {
	f, sign := &s.faces[side/2], signOf(side)
	least := 0.0
	for i, v := range f.normal {
		y := s.image[i] + s.push(side, i)
		if s.step.Periods != nil && s.step.Periods[i] > 0 {
			// Of the points a whole period apart, only the nearest can be in the set.
			period := s.step.Periods[i]
			if y = math.Remainder(y, period); math.Abs(y)+s.doubt[i] >= period-s.reach[i] {
				return 0, false
			}
		}
		least += sign*v*y - math.Abs(v)*s.doubt[i]
	}
	return least / f.outer, least > f.outer*(1+1e-9)
}

// keep notes the last state tried, unless its side already has a worse one.
func (s *search) keep(c Counterexample) {
	found := s.result.Counterexamples
	i := slices.IndexFunc(found, func(old Counterexample) bool { return old.side == c.side })
	if i >= 0 && found[i].Gauge >= c.Gauge || i < 0 && len(found) == maxCounterexamples {
		return
	}
	c.State = slices.Clone(s.state)
	for j := range c.State {
		c.Disturbance = append(c.Disturbance, s.push(c.side, j))
	}
	if i >= 0 {
		found[i] = c
		return
	}
	if len(found) == 0 {
		// The answer is known. A few more cells find more for a trainer to learn from.
		s.budget = min(s.budget, s.result.Cells+afterRefuting)
	}
	s.result.Counterexamples = append(found, c)
	s.refuted[c.side/64] |= 1 << (c.side % 64)
}

// tryVertices tests vertices of the set, where a network is most often wrong:
// all of them if they are few, and otherwise a fixed random choice.
func (s *search) tryVertices() {
	const most = 256
	generators := s.step.From.Generators
	random, direction := rand.NewPCG(1, 1), make([]float64, len(s.state))
	for v := 0; v < most && (len(generators) > 8 || v < 1<<len(generators)) && s.result.Cells < s.budget && s.ctx.Err() == nil; v++ {
		if s.source.boxed && len(generators) > 8 {
			for i := range direction {
				direction[i] = float64(int64(random.Uint64())) / s.source.axes[i][i]
			}
			s.source.vertex(s.deviation, direction)
		} else {
			clear(s.deviation)
			for j, g := range generators {
				sign := signOf(v >> j)
				if len(generators) > 8 {
					sign = signOf(int(random.Uint64() >> 63))
				}
				for i := range g {
					s.deviation[i] += sign * g[i]
				}
			}
		}
		s.try(s.deviation)
	}
}

// tryCell tests the point ε of the current cell.
func (s *search) tryCell(eps []float64) bool {
	clear(s.deviation)
	for l, axis := range s.source.axes {
		for i, v := range axis {
			s.deviation[i] += v * (s.mid[l] + s.half[l]*eps[l])
		}
	}
	return s.try(s.deviation)
}

// signOf returns 1 for the even side of a face and −1 for the odd one.
func signOf(side int) float64 { return float64(1 - 2*(side&1)) }
