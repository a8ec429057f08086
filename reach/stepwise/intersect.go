package stepwise

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/backreach/backreach/internal/lp"
)

// intersection finds a large zonotope inside both P·[−1, 1]ᵖ and the box ± r, of the form
//
//	[ P·diag(s), diag(t·r) ]   with   s + |R|·(t·r) ≤ 1   and   |P|·s + t·r ≤ r,
//
// where R is a right inverse of P. The first condition keeps it in the zonotope, the second in
// the box. A linear program maximises the merit's gradient; since that alone may flatten the set,
// the solution is only a direction to move in, and is found again from there (Frank and Wolfe).
type intersection struct {
	merit    *merit
	programs int

	lift       [][]float64 // the rows of R
	shares     []float64   // s, then t
	generators [][]float64 // of the result
	metric     metric      // of the result

	whole   [][]float64 // P, then the box
	trial   []float64
	program lp.Program
}

// brim is how full a constraint may be, so that the linear program's tolerance cannot break it.
const brim = 1 - 1e-9

// solve intersects, and reports false if the result is flat.
func (c *intersection) solve(pulled [][]float64, radius []float64) bool {
	p, n := len(pulled), len(radius)
	if len(c.shares) != p+n {
		c.shares, c.trial = make([]float64, p+n), make([]float64, p+n)
		c.lift, c.generators, c.whole = vectors(p, n), vectors(p+n, n), vectors(p+n, n)
	}
	overshoot := 1.0
	for i, r := range radius {
		width := 0.0
		for j, g := range pulled {
			c.whole[j][i] = g[i]
			width += math.Abs(g[i])
		}
		c.whole[p+i][i], overshoot = r, max(overshoot, width/r/brim)
	}
	for j := range pulled {
		c.shares[j] = 1 / overshoot
	}
	clear(c.shares[p:])
	c.build(c.shares)
	if !c.metric.fit(c.generators) {
		return false
	}
	if overshoot == 1 {
		return true
	}
	if !c.metric.rightInverse(c.lift, c.generators[:p]) {
		return false
	}
	for _, row := range c.lift {
		floats.Scale(1/overshoot, row)
	}
	c.constrain(radius)
	for range c.programs {
		if !c.improve() {
			break
		}
	}
	return c.metric.fit(c.generators)
}

func (c *intersection) constrain(radius []float64) {
	p, n := len(c.lift), len(radius)
	program := &c.program
	program.Reset(p+n, p+n)
	for j := range p + n {
		program.Hi[j], program.RowLo[j], program.RowHi[j] = 1, math.Inf(-1), brim
		for i, r := range radius {
			program.Row(p + i)[j] = math.Abs(c.whole[j][i]) / r
			if j < p {
				program.Row(j)[p+i], program.Row(j)[j] = math.Abs(c.lift[j][i])*r, 1
			}
		}
	}
}

// improve moves the shares toward the linear program's answer, and reports whether that paid.
func (c *intersection) improve() bool {
	const worthwhile = 1e-3
	before := c.merit.of(&c.metric)
	c.merit.gains(c.program.Gain, c.whole, &c.metric)
	goal, err := c.program.Solve()
	if err != nil || floats.Dot(goal, c.program.Gain)-floats.Dot(c.shares, c.program.Gain) < worthwhile {
		return false
	}
	best, bestShare := before, 0.0
	at := func(share float64) []float64 {
		for j, s := range c.shares {
			c.trial[j] = s + share*(goal[j]-s)
		}
		return c.trial
	}
	for share := 1.0; share > 0.02; share /= 2 {
		if merit := c.measure(at(share)); merit > best {
			best, bestShare = merit, share
		} else if bestShare > 0 {
			break
		}
	}
	copy(c.shares, at(bestShare))
	return c.measure(c.shares) > before+worthwhile
}

func (c *intersection) build(shares []float64) {
	for j, g := range c.whole {
		for i, v := range g {
			c.generators[j][i] = shares[j] * v
		}
	}
}

// measure builds the set with these shares and returns its merit.
func (c *intersection) measure(shares []float64) float64 {
	c.build(shares)
	if !c.metric.fit(c.generators) {
		return math.Inf(-1)
	}
	return c.merit.of(&c.metric)
}

// coefficients returns each generator of the result as a combination of P's.
func (c *intersection) coefficients() [][]float64 {
	p := len(c.lift)
	columns := vectors(len(c.shares), p)
	for j, row := range c.lift {
		columns[j][j] = c.shares[j]
		for i, v := range row {
			columns[p+i][j] = v * c.generators[p+i][i]
		}
	}
	return columns
}
