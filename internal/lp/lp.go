// Package lp solves the small, dense linear programs that zonotopes give rise to:
//
//	maximise Gain·x  subject to  RowLo ≤ A·x ≤ RowHi  and  Lo ≤ x ≤ Hi.
//
// Every variable needs finite bounds; a row may be unbounded on either side. Callers scale their
// rows and variables to be of order one, because tolerances are absolute. An answer is a
// floating-point optimum, not a proof.
//
// The method is the dual simplex with bound flipping. Bounds cost it no rows, so a program of
// 3 rows and 90 variables takes a handful of pivots, where a standard-form solver needs 93 rows.
package lp

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// The reasons for which Solve gives no answer.
var (
	ErrInfeasible = errors.New("the linear program has no solution")
	ErrStalled    = errors.New("the linear program did not converge")
)

const (
	feasibleTol = 1e-10
	pivotTol    = 1e-10
	// tieBreak perturbs the gains, since the simplex method can cycle on exact ties.
	tieBreak = 1e-12
)

// Program is a linear program and the memory to solve it. Call Reset, fill the fields, call Solve.
// Reusing a Program allocates nothing. It is not safe for concurrent use.
type Program struct {
	Gain, Lo, Hi []float64 // one entry per variable
	RowLo, RowHi []float64 // one entry per row

	rows, cols int
	a          []float64
	lo, hi     []float64 // variables, then rows

	// The basic variables equal tableau times the nonbasic ones, which sit at a bound.
	tableau, reduced, value, x []float64
	basic, nonbasic            []int
	breaks                     []breakpoint
}

// breakpoint is a nonbasic variable that can help a violated row: at this price, by this much.
type breakpoint struct {
	price, help float64
	col         int
}

func zeroed[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

// Reset sizes the program and sets every coefficient and bound to zero.
func (p *Program) Reset(rows, cols int) {
	p.rows, p.cols = rows, cols
	p.a, p.Gain = zeroed(p.a, rows*cols), zeroed(p.Gain, cols)
	p.lo, p.hi = zeroed(p.lo, rows+cols), zeroed(p.hi, rows+cols)
	p.Lo, p.RowLo = p.lo[:cols], p.lo[cols:]
	p.Hi, p.RowHi = p.hi[:cols], p.hi[cols:]
	p.reduced, p.value, p.x = zeroed(p.reduced, cols), zeroed(p.value, cols), zeroed(p.x, cols)
	p.basic, p.nonbasic = zeroed(p.basic, rows), zeroed(p.nonbasic, cols)
}

// Row returns row i of A, to be filled in.
func (p *Program) Row(i int) []float64 { return p.a[i*p.cols : (i+1)*p.cols] }

// Solve returns an optimal x, valid until the next call. It leaves the program as it was.
func (p *Program) Solve() ([]float64, error) {
	p.start()
	for range 100 + 20*(p.rows+p.cols) {
		row, bound, gap := p.mostViolated()
		if math.IsNaN(gap) {
			break
		} else if row < 0 {
			return p.solution(), nil
		}
		col := p.entering(row, gap)
		if col < 0 {
			return nil, ErrInfeasible
		}
		p.pivot(row, col)
		p.value[col] = bound
	}
	return nil, ErrStalled
}

// start puts every variable at the bound it prefers, which is optimal but for the rows.
func (p *Program) start() {
	p.tableau = append(p.tableau[:0], p.a...)
	for i := range p.basic {
		p.basic[i] = p.cols + i
	}
	scale := floats.Norm(p.Gain, math.Inf(1))
	if scale == 0 {
		scale = 1
	}
	for j, gain := range p.Gain {
		noise := 1 + float64(uint32(j+1)*2654435769)/(1<<32)
		p.nonbasic[j] = j
		p.reduced[j] = gain/scale - tieBreak*noise
		p.value[j] = p.Lo[j]
		if p.reduced[j] > 0 {
			p.value[j] = p.Hi[j]
		}
	}
}

func (p *Program) line(i int) []float64 { return p.tableau[i*p.cols : (i+1)*p.cols] }

// mostViolated returns the basic variable farthest outside its bounds, that bound, and the way to it.
func (p *Program) mostViolated() (row int, bound, gap float64) {
	row = -1
	worst := feasibleTol
	for i, v := range p.basic {
		x := floats.Dot(p.line(i), p.value)
		if math.IsNaN(x) {
			return i, x, x
		} else if d := p.lo[v] - x; d > worst {
			row, worst, bound, gap = i, d, p.lo[v], d
		} else if d := x - p.hi[v]; d > worst {
			row, worst, bound, gap = i, d, p.hi[v], -d
		}
	}
	return row, bound, gap
}

// entering closes a row's gap at the lowest price. The cheapest variables flip to their other
// bound; the one that need go only part of the way is returned, or -1 if the gap stays open.
func (p *Program) entering(row int, gap float64) int {
	breaks, total := p.breaks[:0], 0.0
	for j, a := range p.line(row) {
		v := p.nonbasic[j]
		width := p.hi[v] - p.lo[v]
		if math.Abs(a) > pivotTol && width > 0 && (a*gap > 0) == (p.value[j] == p.lo[v]) {
			help := math.Abs(a) * width
			breaks = append(breaks, breakpoint{math.Abs(p.reduced[j] / a), help, j})
			total += help
		}
	}
	p.breaks = breaks
	gap = math.Abs(gap) - feasibleTol/2
	if !(total >= gap) {
		return -1
	}
	// A weighted quickselect: the order among those that flip does not matter.
	for len(breaks) > 1 {
		cheap := partition(breaks)
		help := 0.0
		for _, b := range breaks[:cheap] {
			help += b.help
		}
		if help >= gap {
			breaks = breaks[:cheap]
			continue
		}
		for _, b := range breaks[:cheap] {
			if v := p.nonbasic[b.col]; p.value[b.col] == p.lo[v] {
				p.value[b.col] = p.hi[v]
			} else {
				p.value[b.col] = p.lo[v]
			}
		}
		gap -= help
		breaks = breaks[cheap:]
	}
	return breaks[0].col
}

// partition splits two or more breakpoints into a cheaper and a dearer part, neither of them
// empty, and returns the size of the first.
func partition(b []breakpoint) int {
	middle := b[(len(b)-1)/2].price
	for i, j := 0, len(b)-1; ; i, j = i+1, j-1 {
		for b[i].price < middle {
			i++
		}
		for b[j].price > middle {
			j--
		}
		if i >= j {
			return j + 1
		}
		b[i], b[j] = b[j], b[i]
	}
}

// pivot exchanges a basic variable for a nonbasic one.
func (p *Program) pivot(row, col int) {
	line := p.line(row)
	a := line[col]
	line[col] = -1
	floats.Scale(-1/a, line)
	substitute := func(other []float64) {
		if f := other[col]; f != 0 {
			other[col] = 0
			floats.AddScaled(other, f, line)
		}
	}
	for i := range p.rows {
		if i != row {
			substitute(p.line(i))
		}
	}
	substitute(p.reduced)
	p.basic[row], p.nonbasic[col] = p.nonbasic[col], p.basic[row]
}

func (p *Program) solution() []float64 {
	for j, v := range p.nonbasic {
		if v < p.cols {
			p.x[v] = p.value[j]
		}
	}
	for i, v := range p.basic {
		if v < p.cols {
			p.x[v] = min(max(floats.Dot(p.line(i), p.value), p.lo[v]), p.hi[v])
		}
	}
	return p.x
}
