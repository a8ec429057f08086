package lp

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	reference "gonum.org/v1/gonum/optimize/convex/lp"
)

// bestByGonum solves the program in standard form: x − Lo, and a slack for each inequality.
func bestByGonum(p *Program) (float64, error) {
	rows, cols := 2*p.rows+p.cols, 2*p.rows+2*p.cols
	a, b, cost := mat.NewDense(rows, cols, nil), make([]float64, rows), make([]float64, cols)
	for j := range p.cols {
		a.Set(2*p.rows+j, j, 1)
		b[2*p.rows+j], cost[j] = p.Hi[j]-p.Lo[j], -p.Gain[j]
	}
	for i := range p.rows {
		for j, v := range p.Row(i) {
			a.Set(2*i, j, v)
			a.Set(2*i+1, j, -v)
		}
		at := floats.Dot(p.Row(i), p.Lo)
		b[2*i], b[2*i+1] = p.RowHi[i]-at, at-p.RowLo[i]
	}
	for i := range rows {
		a.Set(i, p.cols+i, 1)
	}
	least, _, err := reference.Simplex(cost, a, b, 1e-10, nil)
	return floats.Dot(p.Gain, p.Lo) - least, err
}

func TestAgainstGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var p Program
	solved, infeasible := 0, 0
	for trial := range 400 {
		p.Reset(1+rng.IntN(4), 1+rng.IntN(7))
		for j := range p.cols {
			// Small whole gains make ties.
			p.Gain[j], p.Lo[j], p.Hi[j] = float64(rng.IntN(5)-2), -rng.Float64(), rng.Float64()
		}
		for i := range p.rows {
			for j := range p.cols {
				p.Row(i)[j] = float64(rng.IntN(5) - 2)
			}
			p.RowLo[i] = rng.NormFloat64()
			p.RowHi[i] = p.RowLo[i] + rng.Float64()
		}
		want, wantErr := bestByGonum(&p)
		x, err := p.Solve()
		if errors.Is(wantErr, reference.ErrInfeasible) && errors.Is(err, ErrInfeasible) {
			infeasible++
			continue
		}
		if err != nil || wantErr != nil || math.Abs(floats.Dot(p.Gain, x)-want) > 1e-8 {
			t.Fatalf("trial %d: got %v, %v; want the value %v, %v", trial, x, err, want, wantErr)
		}
		for i := range p.rows {
			if v := floats.Dot(p.Row(i), x); v < p.RowLo[i]-1e-9 || v > p.RowHi[i]+1e-9 {
				t.Fatalf("trial %d: row %d is %v", trial, i, v)
			}
		}
		solved++
	}
	if solved < 100 || infeasible < 50 {
		t.Errorf("%d solved and %d infeasible: too few of one kind", solved, infeasible)
	}
}

func TestNumbersThatAreNotFiniteEnd(t *testing.T) {
	for _, bad := range []float64{math.NaN(), math.Inf(1)} {
		var p Program
		p.Reset(1, 3)
		copy(p.Row(0), []float64{1, bad, 1})
		copy(p.Hi, []float64{1, 1, 1})
		p.RowLo[0], p.RowHi[0] = 1, 1
		if x, err := p.Solve(); err == nil {
			t.Errorf("with %v in a row: got %v", bad, x)
		}
	}
}
