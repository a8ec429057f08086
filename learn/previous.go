package learn

import (
	"math"
	"slices"

	"github.com/backreach/backreach/reach"
)

// counterpart returns the step of c, an earlier controller or nil, that stands
// for step k of these sets, and whether its two sets and its input are the very
// same. With another horizon that is the step nearest in state.
func (c *Controller) counterpart(sets *reach.Sets, k int) (step trained, unchanged bool) {
	if c == nil || c.Recipe != Certified || len(c.Networks) == 0 {
		return trained{}, false
	}
	old, path, j := c.sets.Path, sets.Path, k
	if len(old.States[0]) != len(path.States[0]) {
		return trained{}, false
	}
	if old.Steps() != path.Steps() {
		j = nearest(old.States[:old.Steps()], path.States[k], sets.At(k).Radius())
	}
	step.network = c.Networks[j]
	if j < len(c.Lessons) {
		step.lesson = c.Lessons[j]
	}
	if c.learnt != nil {
		step.proof, step.learnt = c.proofs[j], c.learnt[j]
	}
	same := func(a, b [][]float64) bool { return slices.EqualFunc(a, b, slices.Equal) }
	return step, same(old.States[j:j+2], path.States[k:k+2]) && slices.Equal(old.Inputs[j], path.Inputs[k]) &&
		slices.EqualFunc(c.sets.Generators[j:j+2], sets.Generators[k:k+2], same)
}

// nearest returns the index of the state that is nearest to x, in these units.
func nearest(states [][]float64, x, units []float64) (index int) {
	least := math.Inf(1)
	for j, state := range states {
		distance := 0.0
		for i, unit := range units {
			distance += math.Abs(state[i]-x[i]) / unit
		}
		if distance < least {
			index, least = j, distance
		}
	}
	return index
}
