package reach

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/backreach/backreach/internal/affine"
	"github.com/backreach/backreach/reach/interval"
)

// checkBudget is the number of cells after which a step is rejected.
const checkBudget = 100_000

// cellCheck bounds a step in affine arithmetic, on cells of the coefficients that
// are halved until the bounds are tight enough. Interval Hessians would need
// tens of times as many cells for a Runge–Kutta step.
type cellCheck struct {
	*stepCheck
	tape            *affine.Tape
	leaves, outputs []affine.Ref
	quadratic       *affine.Quadratic
	mid, half       []float64 // the present cell
	cells           int
	trouble         error

	row, slopes, loss, blame []float64
}

// byCells checks a witness that has no map. The error says why the dynamics
// could not be bounded.
func (c *stepCheck) byCells(ctx context.Context) (bool, error) {
	p := len(c.p)
	s := &cellCheck{stepCheck: c, tape: affine.NewTape(p), quadratic: affine.NewQuadratic(p),
		row: make([]float64, len(c.next)), slopes: make([]float64, p), loss: make([]float64, p), blame: make([]float64, p)}
	s.mid, s.half = c.whole()
	for range c.z {
		s.leaves = append(s.leaves, s.tape.Leaf())
	}
	s.outputs = s.tape.Call(c.f, s.leaves)
	rows := make([]int, len(c.r))
	for i := range rows {
		rows[i] = i
	}
	// With no rows it only shows that the dynamics are defined, whose failure says most.
	if !s.holds(ctx, nil) {
		return false, s.trouble
	}
	return s.holds(ctx, rows), nil
}

// holds reports whether the given rows stay in range on the present cell.
func (s *cellCheck) holds(ctx context.Context, rows []int) bool {
	if s.cells++; s.cells%64 == 0 && ctx.Err() != nil {
		return false
	}
	if s.forward() {
		clear(s.blame)
		var open []int
		for _, i := range rows {
			inside, hopeless := s.try(i)
			if hopeless {
				return false
			} else if !inside {
				open = append(open, i)
			}
		}
		if rows = open; len(rows) == 0 {
			return true
		}
	} else {
		copy(s.blame, s.half)
	}
	if len(s.blame) == 0 || s.cells > checkBudget || s.half[floats.MaxIdx(s.blame)] < 0x1p-20 { // so that halving is exact
		_, s.trouble = bound(s.f, s.box(s.mid, s.half))
		return false
	}
	split := floats.MaxIdx(s.blame)
	center, width := s.mid[split], s.half[split]
	defer func() { s.mid[split], s.half[split] = center, width }()
	for _, side := range [2]float64{-1, 1} {
		s.mid[split], s.half[split] = center+side*width/2, width/2
		if !s.holds(ctx, rows) {
			return false
		}
	}
	return true
}

// forward encloses the dynamics on the present cell, if it can.
func (s *cellCheck) forward() bool {
	for a, leaf := range s.leaves {
		for j, column := range s.p {
			s.slopes[j] = column[a] * s.half[j] // by a power of 2
		}
		center := s.center(a, s.mid)
		s.tape.Set(leaf, center.Mid(), s.slopes, interval.Up(center.Rad()+0x1p-1000), 0) // the last for underflow
	}
	return s.tape.Forward()
}

// try bounds row i on the present cell. It is hopeless if some corner is surely
// outside; short of that, it blames the coefficients that loosen the bound.
func (s *cellCheck) try(i int) (inside, hopeless bool) {
	room, q := interval.Point(s.room[i]), s.quadratic
	for l, weight := range s.r[i] {
		s.row[l] = weight.Mid()
		room = room.Sub(s.tape.Range(s.outputs[l]).Sub(interval.Point(s.next[l])).Abs().Scale(weight.Rad()))
	}
	s.tape.Backward(s.outputs, s.row, s.next, q)
	inside = true
	for _, sign := range [2]float64{1, -1} {
		if offset := q.Plane(sign, true, s.slopes, s.loss); offset+floats.Norm(s.slopes, 1) <= room.Lo {
			continue
		}
		for j, slope := range s.slopes {
			// Error that nothing is blamed for falls on the widest coefficients.
			s.blame[j] += s.loss[j] + q.Error*s.half[j]/floats.Sum(s.half)/4
			s.slopes[j] = math.Copysign(1, slope)
		}
		inside, hopeless = false, hopeless || sign*q.At(s.slopes)-q.Error > room.Hi
	}
	return inside, hopeless
}
