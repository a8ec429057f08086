package learn

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/backreach/backreach/reach"
)

// unsafeSets is the answer for a chain that CheckSafe rejected. That check looks
// at the box around each set, so it is Refuted only if a state of the set itself
// is found to be at fault.
func unsafeSets(sets *reach.Sets, rejection error) *Proof {
	proof := &Proof{Status: Undecided, Step: -1, Reason: rejection.Error()}
	var cause *reach.Error
	if !errors.As(rejection, &cause) || cause.Kind != reach.ErrRejected || cause.Step < 0 {
		return proof
	}
	k, task := cause.Step, sets.Path.Task
	proof.Step, proof.Reason = k, fmt.Sprintf("at step %d %s", k, cause.Cause)

	center, generators := sets.Path.States[k], sets.Generators[k]
	if slices.ContainsFunc(generators, func(g []float64) bool { return len(g) != len(center) }) {
		return proof
	}
	random, state := rand.New(rand.NewPCG(1, uint64(k))), make([]float64, len(center))
	for range 2000 {
		copy(state, center)
		for _, g := range generators {
			// Half of the coefficients lie just short of ±1.
			coefficient := 0.999999 * max(-1, min(1, 4*random.Float64()-2))
			for i, v := range g {
				state[i] += coefficient * v
			}
		}
		if (!task.Safe(k, state) || k == sets.Steps() && !task.Reached(state)) && sets.Contains(k, state) {
			proof.Status, proof.Counterexample = Refuted, state
			proof.Reason += ", as the state " + task.Describe(state) + " shows"
			break
		}
	}
	return proof
}
