package baseline

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/backreach/backreach/reach"
	"github.com/backreach/backreach/sim"
)

// Weights are the diagonals of an LQR's cost Σ dᵀ·Q·d + vᵀ·R·v, where d and v are the deviations of
// state and input from the path. A nil list follows Bryson's rule, and so knows nothing of units:
// one over the square of the set's half-width at that step, or of half the input's range.
type Weights struct {
	State []float64 // Q, each at least 0
	Input []float64 // R, each above 0
}

// LQR returns the time-varying linear-quadratic regulator of the dynamics linearised along the path.
func LQR(sets *reach.Sets, weights Weights) (sim.Controller, error) {
	if err := validate(sets); err != nil {
		return nil, err
	}
	if err := weights.validate(sets.Path.Task.System); err != nil {
		return nil, err
	}
	gains, err := riccati(sets, weights)
	if err != nil {
		return nil, err
	}
	feedback := func(k int, _, deviation, u []float64) error {
		for a := range u {
			u[a] -= floats.Dot(gains[k].RawRowView(a), deviation)
		}
		return nil
	}
	return newController("LQR", sets, func() law { return feedback }), nil
}

func (w Weights) validate(system *reach.System) error {
	if w.State != nil && len(w.State) != len(system.States) || w.Input != nil && len(w.Input) != len(system.Inputs) {
		return fmt.Errorf("got %d state and %d input weights, want %d and %d", len(w.State), len(w.Input), len(system.States), len(system.Inputs))
	}
	for i, q := range w.State {
		if !(q >= 0) || math.IsInf(q, 0) {
			return fmt.Errorf("the weight of %s is %v; it must be finite and at least 0", system.States[i], q)
		}
	}
	for a, r := range w.Input {
		if !(r > 0) || math.IsInf(r, 0) {
			return fmt.Errorf("the weight of %s is %v; it must be finite and above 0", system.Inputs[a], r)
		}
	}
	return nil
}

// cost returns a diagonal cost for variables that are measured in these units.
func cost(weights, tolerated, units []float64) *mat.DiagDense {
	diagonal := make([]float64, len(units))
	for i, unit := range units {
		if weights != nil {
			diagonal[i] = weights[i] * unit * unit
		} else {
			diagonal[i] = math.Pow(unit/cmp.Or(tolerated[i], unit), 2)
		}
	}
	return mat.NewDiagDense(len(diagonal), diagonal)
}

// riccati returns the gain of each step. It works in units of the domain's and the limits' sizes.
func riccati(sets *reach.Sets, weights Weights) ([]*mat.Dense, error) {
	path := sets.Path
	widths, ranges := path.Task.Widths(), path.Task.Limits.Radius()
	for a, r := range ranges {
		ranges[a] = cmp.Or(r, 1)
	}
	rescale := func(m *mat.Dense, rows, columns []float64) {
		m.Apply(func(i, j int, v float64) float64 { return v * columns[j] / rows[i] }, m)
	}
	q := func(k int) mat.Matrix { return cost(weights.State, sets.At(k).Radius(), widths) }
	r := cost(weights.Input, ranges, ranges)

	gains, p := make([]*mat.Dense, path.Steps()), mat.DenseCopyOf(q(path.Steps()))
	for k := path.Steps() - 1; k >= 0; k-- {
		a, b := path.Task.System.Linearize(path.States[k], path.Inputs[k])
		rescale(a, widths, widths)
		rescale(b, widths, ranges)
		var curvature, slope, gain, closed, effort, next mat.Dense
		curvature.Product(b.T(), p, b)
		curvature.Add(&curvature, r)
		slope.Product(b.T(), p, a)
		if err := gain.Solve(&curvature, &slope); err != nil || math.IsNaN(mat.Sum(&gain)) {
			return nil, fmt.Errorf("step %d: the LQR's gain cannot be computed; choose weights that are less far apart", k)
		}
		// Joseph's form keeps P positive where the usual difference would cancel.
		closed.Mul(b, &gain)
		closed.Sub(a, &closed)
		next.Product(closed.T(), p, &closed)
		effort.Product(gain.T(), r, &gain)
		p.Add(&next, &effort)
		p.Add(p, q(k))
		gain.Apply(func(i, j int, v float64) float64 { return v * ranges[i] / widths[j] }, &gain)
		gains[k] = &gain
	}
	return gains, nil
}
