package reach

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/backreach/backreach/reach/expr"
	"github.com/backreach/backreach/reach/interval"
)

type span = interval.Interval

const (
	// checkBudget is the number of cells after which a step is rejected.
	checkBudget = 100_000
	// reuse is the number of halvings for which bounds on the Hessians, by far the
	// costliest part, are kept. They hold on every part of their cell.
	reuse = 3
)

// stepCheck shows that one witness works. With z = (x̃, ũ), P = (G; U), the next
// set x̃′ + G′·[−1, 1] and G′·R = I, the state that follows from coefficients c
// has the coefficients
//
//	Γ·c + R·(f(z + P·c) + w − x̃′ − G′·Γ·c) = K·c + R·(f(z + P·c) + w − x̃′),
//
// where K = Γ − R·G′·Γ. They must lie in [−1, 1]. They are bounded by Taylor's
// theorem on cells of c, which are halved until the remainder is small enough.
type stepCheck struct {
	z, next   []float64
	p         [][]float64 // by columns
	r, k      [][]span    // by rows; k is nil if there is no Γ
	room      []float64   // 1 − |R|·w, per row
	functions [3]*expr.Evaluator
	cells     int
	trouble   error // why the dynamics could not be bounded

	at, box, value, jacobian, hessian, slope []span
	shares                                   []float64
}

// CheckStep is the part of Check that concerns getting from set k to the next.
// The chain must have passed CheckSafe.
func (s *Sets) CheckStep(ctx context.Context, k int) error {
	task, witness := s.Path.Task, s.Witness[k]
	from, to := s.Generators[k], s.Generators[k+1]
	n, d := len(task.System.States), task.System.Next.Vars
	if !matrix(witness.Input, len(from), d-n) || witness.Map != nil && !matrix(witness.Map, len(from), len(to)) ||
		witness.Lift != nil && !matrix(witness.Lift, n, len(to)) {
		return rejected(k, "the witness does not have the sizes of its sets")
	}
	if i := task.Limits.misses(hull(s.Path.Inputs[k], witness.Input)); i >= 0 {
		return rejected(k, "the witness takes %s beyond its limits", task.System.Inputs[i])
	}
	r, ok := rightInverse(to, witness.Lift)
	if !ok {
		return rejected(k+1, "the set is flat")
	}
	f := task.System.Next
	c := &stepCheck{z: slices.Concat(s.Path.States[k], s.Path.Inputs[k]), next: s.Path.States[k+1], r: r,
		functions: [3]*expr.Evaluator{f.Evaluator(), f.Jacobian().Evaluator(), f.Hessians().Evaluator()},
		at:        make([]span, d), box: make([]span, d), value: make([]span, n), jacobian: make([]span, n*d),
		hessian: make([]span, n*d*d), slope: make([]span, d), shares: make([]float64, len(from))}
	for j := range from {
		c.p = append(c.p, slices.Concat(from[j], witness.Input[j]))
	}
	rows := make([]int, len(r))
	for i := range r {
		rows[i] = i
		c.room = append(c.room, interval.Point(1).Sub(dot(r[i], task.Disturbance, true)).Lo)
	}
	if witness.Map != nil {
		c.k = unexplained(witness.Map, to, r)
	}
	// With no rows it only shows that the dynamics are defined, whose failure says most.
	mid, half := make([]float64, len(from)), slices.Repeat([]float64{1}, len(from))
	if c.holds(ctx, mid, half, nil, nil, 0) && c.holds(ctx, mid, half, rows, nil, 0) {
		return nil
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if c.trouble != nil {
		return &Error{Kind: errors.Join(ErrRejected, c.trouble), Stage: "check", Step: k, Cause: "within the set, " + c.trouble.Error()}
	}
	return rejected(k, "the witness is not shown to keep every state inside the next set")
}

// unexplained returns K = Γ − R·G′·Γ by rows.
func unexplained(gamma, next [][]float64, r [][]span) [][]span {
	k := make([][]span, len(r))
	for _, column := range gamma {
		image := make([]span, len(r[0]))
		for i, generator := range next {
			for l := 0; l < len(image) && column[i] != 0; l++ {
				image[l] = image[l].Add(interval.Point(generator[l]).Scale(column[i]))
			}
		}
		for i := range k {
			entry := interval.Point(column[i])
			for l := range image {
				entry = entry.Sub(r[i][l].Mul(image[l]))
			}
			k[i] = append(k[i], entry)
		}
	}
	return k
}

// dot returns a·b, or |a|·b.
func dot(a []span, b []float64, absolute bool) (sum span) {
	for i, entry := range a {
		if absolute {
			entry = entry.Abs()
		}
		if b[i] != 0 {
			sum = sum.Add(entry.Scale(b[i]))
		}
	}
	return sum
}

// holds reports whether the given rows stay in range on the cell mid ± half. The
// bends are those of a cell around it, so many halvings up.
func (c *stepCheck) holds(ctx context.Context, mid, half []float64, rows []int, bends [][]float64, age int) bool {
	if c.cells++; c.cells > checkBudget || c.cells%64 == 0 && ctx.Err() != nil {
		return false
	}
	if bends == nil || age >= reuse {
		bends, age = nil, 0
	}
	blame := make([]float64, len(mid))
	if c.trouble = c.expand(mid, half, bends == nil); c.trouble != nil {
		c.blameTrouble(half, blame)
	} else {
		if bends == nil {
			bends = c.bends(rows)
		}
		var open []int
		for _, i := range rows {
			linear, remainder := c.linear(i, mid, half), remainder(bends[i], half, c.shares)
			if linear.Add(remainder).Hi <= c.room[i] {
				continue
			}
			if !(linear.Hi-remainder.Hi <= c.room[i]) {
				return false // no smaller cell would help
			}
			floats.Add(blame, c.shares)
			open = append(open, i)
		}
		if rows = open; len(rows) == 0 {
			return true
		}
	}
	if len(blame) == 0 {
		return false
	}
	split := floats.MaxIdx(blame)
	center, width := mid[split], half[split]
	if !(blame[split] > 0) || width < 0x1p-20 { // so the halves are exact
		return false
	}
	defer func() { mid[split], half[split] = center, width }()
	for _, side := range [2]float64{-1, 1} {
		mid[split], half[split] = center+side*width/2, width/2
		if !c.holds(ctx, mid, half, rows, bends, age+1) {
			return false
		}
	}
	return true
}

// expand encloses f − x̃′ and its Jacobian at the cell's centre, and if asked
// its Hessians on the whole cell.
func (c *stepCheck) expand(mid, half []float64, hessians bool) error {
	for a, value := range c.z {
		at, radius := interval.Point(value), span{}
		for j, column := range c.p {
			at = at.Add(interval.Point(column[a]).Scale(mid[j]))
			radius = radius.Add(interval.Point(math.Abs(column[a])).Scale(half[j]))
		}
		c.at[a], c.box[a] = at, at.Add(interval.Around(0, radius.Hi))
	}
	// The first of these only shows that f is defined on the whole cell.
	calls := []struct {
		order   int
		in, out []span
	}{{0, c.box, c.value}, {2, c.box, c.hessian}, {0, c.at, c.value}, {1, c.at, c.jacobian}}
	if !hessians {
		calls = calls[2:]
	}
	for _, call := range calls {
		if err := c.functions[call.order].Enclose(call.in, call.out); err != nil {
			return err
		}
	}
	for l, next := range c.next {
		c.value[l] = c.value[l].Sub(interval.Point(next))
	}
	return nil
}

// blameTrouble blames each generator for its share of each variable's width, and
// most of all for that of one without which the dynamics could be bounded.
func (c *stepCheck) blameTrouble(half, blame []float64) {
	for a, side := range c.box {
		if side == c.at[a] {
			continue
		}
		weight := 1 / side.Rad()
		c.box[a] = c.at[a]
		if c.functions[0].Enclose(c.box, c.value) == nil && c.functions[2].Enclose(c.box, c.hessian) == nil {
			weight *= 100
		}
		c.box[a] = side
		for j, column := range c.p {
			blame[j] += weight * math.Abs(column[a]) * half[j]
		}
	}
}

// linear bounds the size of row i without Taylor's remainder.
func (c *stepCheck) linear(i int, mid, half []float64) span {
	var center, spread span
	clear(c.slope)
	for l, weight := range c.r[i] {
		center = center.Add(weight.Mul(c.value[l]))
		for a, entry := range c.jacobian[l*len(c.z):][:len(c.z)] {
			if entry != (span{}) {
				c.slope[a] = c.slope[a].Add(weight.Mul(entry))
			}
		}
	}
	for j, column := range c.p {
		slope := dot(c.slope, column, false)
		if c.k != nil {
			center, slope = center.Add(c.k[i][j].Scale(mid[j])), slope.Add(c.k[i][j])
		}
		spread = spread.Add(slope.Abs().Scale(half[j]))
	}
	return center.Abs().Add(spread)
}

// bends bounds the second derivatives of each given row i by the coefficients:
// the lower triangle of |Pᵀ·Σ R[i][l]·Hₗ·P|, with its diagonal halved.
func (c *stepCheck) bends(rows []int) [][]float64 {
	d, bends := len(c.z), make([][]float64, len(c.r))
	mixed, along := make([]span, d*d), make([]span, d)
	for _, i := range rows {
		clear(mixed)
		for at, h := range c.hessian {
			if h != (span{}) {
				mixed[at%(d*d)] = mixed[at%(d*d)].Add(c.r[i][at/(d*d)].Mul(h))
			}
		}
		for j, column := range c.p {
			for a := range along {
				along[a] = dot(mixed[a*d:][:d], column, false)
			}
			for _, other := range c.p[:j] {
				bends[i] = append(bends[i], dot(along, other, false).Mag())
			}
			bends[i] = append(bends[i], dot(along, column, false).Scale(0.5).Mag())
		}
	}
	return bends
}

// remainder bounds Taylor's remainder on a cell, and notes each generator's share in it.
func remainder(bends, half, shares []float64) (sum span) {
	clear(shares)
	for j := range half {
		for l, bend := range bends[j*(j+1)/2:][:j+1] {
			term := interval.Point(bend).Scale(half[j] * half[l]) // powers of 2, so exact
			sum = sum.Add(term)
			shares[j] += term.Hi
			shares[l] += term.Hi
		}
	}
	return sum
}
