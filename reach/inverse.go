package reach

import (
	"gonum.org/v1/gonum/mat"

	"github.com/backreach/backreach/reach/interval"
)

// rightInverse encloses a matrix R with G·R = I exactly, given the columns of G
// and of a guess at R (nil for the pseudo-inverse). It fails if G is flat.
func rightInverse(generators, guess [][]float64) (rows [][]interval.Interval, ok bool) {
	if len(generators) == 0 || len(generators) < len(generators[0]) {
		return nil, false
	}
	n := len(generators[0])
	size := hull(make([]float64, n), generators).Hi // makes the test free of units
	if guess == nil {
		if guess, ok = pseudoInverse(generators, size); !ok {
			return nil, false
		}
	}
	// With D = diag(size) and E = I − D⁻¹·G·guess·D, R is guess·D·(I − E)⁻¹·D⁻¹,
	// and no entry of (I − E)⁻¹ − I exceeds ‖E‖ / (1 − ‖E‖).
	norm := 0.0
	for i := range n {
		var row interval.Interval
		for l := range n {
			var entry interval.Interval
			if i == l {
				entry = interval.Point(-1)
			}
			for j, generator := range generators {
				entry = entry.Add(interval.Point(generator[i]).Scale(guess[l][j]))
			}
			row = row.Add(entry.Scale(size[l]).Div(interval.Point(size[i])).Abs())
		}
		norm = max(norm, row.Hi)
	}
	if !(norm <= 0.25) {
		return nil, false
	}
	rows = make([][]interval.Interval, len(generators))
	for j := range rows {
		var spread interval.Interval
		for l := range n {
			spread = spread.Add(interval.Point(guess[l][j]).Scale(size[l]).Mul(interval.Around(0, 2*norm)))
		}
		for l := range n {
			rows[j] = append(rows[j], interval.Point(guess[l][j]).Add(spread.Div(interval.Point(size[l]))))
		}
	}
	return rows, true
}

// pseudoInverse returns the columns of G⁺, found with the rows of G divided by size.
func pseudoInverse(generators [][]float64, size []float64) ([][]float64, bool) {
	n := len(size)
	scaled, unit := mat.NewDense(n, len(generators), nil), mat.NewDense(n, n, nil)
	for i := range n {
		if !(size[i] > 0) || !finite(size[i], 1/size[i]) {
			return nil, false
		}
		unit.Set(i, i, 1/size[i])
		for j, generator := range generators {
			scaled.Set(i, j, generator[i]/size[i])
		}
	}
	var inverse mat.Dense
	if inverse.Solve(scaled, unit) != nil {
		return nil, false
	}
	columns := make([][]float64, n)
	for i := range columns {
		columns[i] = mat.Col(nil, i, &inverse)
	}
	return columns, true
}
