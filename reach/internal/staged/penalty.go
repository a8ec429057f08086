package staged

import "math"

// Penalty turns constraints into costs by an augmented Lagrangian. Inequalities
// are smoothed by a barrier, so that a Newton step feels one before it is broken.
type Penalty struct {
	Stiffness float64 // ρ
	Barrier   float64 // μ
	// Learn makes each constraint store its force as its next multiplier.
	Learn bool
}

// Tally adds up the cost of one stage.
type Tally struct {
	Penalty
	// Cost is the sum so far, without the barrier's part: see Total.
	Cost    float64
	product float64
}

// Tally starts an empty sum.
func (p Penalty) Tally() Tally { return Tally{Penalty: p, product: 1} }

// Total returns the whole cost.
func (t *Tally) Total() float64 { return t.Cost + t.Barrier*math.Log(t.product) }

// Below adds the constraint c ≤ 0, where c should be of order 1. It returns the
// cost's first and second derivative by c.
func (t *Tally) Below(c float64, multiplier *float64) (force, stiffness float64) {
	push, soft := *multiplier+t.Stiffness*c, t.Stiffness*t.Barrier
	root := math.Sqrt(push*push + 4*soft)
	if force = (push + root) / 2; push < 0 {
		force = 2 * soft / (root - push) // the same, without cancellation
	}
	t.Cost += force * force / (2 * t.Stiffness)
	// One logarithm of many factors is far cheaper than one of each.
	if t.product *= force; t.product < 1e-200 || t.product > 1e200 {
		t.Cost, t.product = t.Total(), 1
	}
	if t.Learn {
		*multiplier = force
	}
	return force, t.Stiffness * force / root
}

// Wish is Below for a constraint that is given up once it takes more than most to hold it.
func (t *Tally) Wish(c float64, multiplier *float64, most float64) (force, stiffness float64) {
	edge := (most - t.Stiffness*t.Barrier/most - *multiplier) / t.Stiffness
	if c <= edge {
		return t.Below(c, multiplier)
	}
	t.Cost += most * (c - edge)
	force, stiffness = t.Below(edge, multiplier)
	return force, min(stiffness, most/(c-edge))
}

// Zero adds the constraint c = 0, and returns as Below does.
func (t *Tally) Zero(c float64, multiplier *float64) (force, stiffness float64) {
	force = *multiplier + t.Stiffness*c
	t.Cost += force * force / (2 * t.Stiffness)
	if t.Learn {
		*multiplier = force
	}
	return force, t.Stiffness
}
