package baseline

import (
	"errors"
	"math"
	"slices"

	"github.com/backreach/backreach/reach"
	"github.com/backreach/backreach/reach/zonotope"
	"github.com/backreach/backreach/sim"
)

// Linear returns the sets' own witness: the state x̃ + G·c gets the input ũ + U·c. Where a set has
// more generators than states, c is the one of least ‖c‖∞. From inside the sets, and with the
// disturbance in its box, it never leaves them.
func Linear(sets *reach.Sets) (sim.Controller, error) {
	if err := validate(sets); err != nil {
		return nil, err
	}
	if !hasWitness(sets) {
		return nil, errors.New("these sets have no witness, so there is no linear controller; compute them again from their path")
	}
	locators := locate(sets, sets.Generators)
	return newController("linear", sets, func() law { return witnessLaw(sets, locators) }), nil
}

func hasWitness(sets *reach.Sets) bool {
	if len(sets.Witness) != sets.Steps() {
		return false
	}
	for k, w := range sets.Witness {
		misfit := func(column []float64) bool { return len(column) != len(sets.Path.Inputs[k]) }
		if len(w.Input) != len(sets.Generators[k]) || slices.ContainsFunc(w.Input, misfit) {
			return false
		}
	}
	return true
}

// centred returns the set of deviations with these generators.
func centred(sets *reach.Sets, generators [][]float64) *zonotope.Zonotope {
	return &zonotope.Zonotope{Center: make([]float64, len(sets.Path.States[0])), Generators: generators}
}

// locate prepares each set of a chain for locating deviations.
func locate(sets *reach.Sets, chain [][][]float64) []*zonotope.Locator {
	locators := make([]*zonotope.Locator, len(chain))
	for k, generators := range chain {
		locators[k] = centred(sets, generators).Locator()
	}
	return locators
}

func witnessLaw(sets *reach.Sets, locators []*zonotope.Locator) law {
	var coefficients []float64
	return func(k int, _, deviation, u []float64) error {
		columns := sets.Witness[k].Input
		coefficients = slices.Grow(coefficients[:0], len(columns))[:len(columns)]
		if math.IsInf(locators[k].Coefficients(coefficients, deviation), 1) {
			return sim.ErrInfeasible
		}
		for j, column := range columns {
			for a, v := range column {
				u[a] += v * coefficients[j]
			}
		}
		return nil
	}
}
