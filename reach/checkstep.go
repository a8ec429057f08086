package reach

import (
	"context"
	"errors"
	"slices"

	"github.com/backreach/backreach/reach/expr"
	"github.com/backreach/backreach/reach/interval"
)

type span = interval.Interval

// stepCheck shows that one witness works. With z = (x̃, ũ), P = (G; U), the next
// set x̃′ + G′·[−1, 1] and G′·R = I, the state that follows from coefficients c
// has the coefficients
//
//	R·(f(z + P·c) + w − x̃′),
//
// which must lie in [−1, 1].
type stepCheck struct {
	f       *expr.Graph
	z, next []float64
	p       [][]float64 // by columns
	r       [][]span    // by rows
	room    []float64   // 1 − |R|·w, per row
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
	c := &stepCheck{f: task.System.Next, z: slices.Concat(s.Path.States[k], s.Path.Inputs[k]), next: s.Path.States[k+1], r: r}
	for j := range from {
		c.p = append(c.p, slices.Concat(from[j], witness.Input[j]))
	}
	for _, row := range r {
		c.room = append(c.room, interval.Point(1).Sub(dot(row, task.Disturbance, true)).Lo)
	}
	var holds bool
	var trouble error
	if witness.Map != nil {
		holds, trouble = c.byTaylor(unexplained(witness.Map, to, r))
	} else {
		holds, trouble = c.byCells(ctx)
	}
	switch {
	case holds:
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	case trouble != nil:
		return &Error{Kind: errors.Join(ErrRejected, trouble), Stage: "check", Step: k, Cause: "within the set, " + trouble.Error()}
	}
	return rejected(k, "the witness is not shown to keep every state inside the next set")
}

// center encloses variable a of z + P·mid.
func (c *stepCheck) center(a int, mid []float64) span {
	center := interval.Point(c.z[a])
	for j, column := range c.p {
		center = center.Add(interval.Point(column[a]).Scale(mid[j]))
	}
	return center
}

// radius bounds how far variable a moves as the coefficients move by half.
func (c *stepCheck) radius(a int, half []float64) float64 {
	var sum span
	for j, column := range c.p {
		sum = sum.Add(interval.Point(column[a]).Abs().Scale(half[j]))
	}
	return sum.Hi
}

// box returns a box around z + P·c for c in mid ± half.
func (c *stepCheck) box(mid, half []float64) []span {
	box := make([]span, len(c.z))
	for a := range box {
		box[a] = c.center(a, mid).Add(interval.Around(0, c.radius(a, half)))
	}
	return box
}

// whole returns the cell of all coefficients.
func (c *stepCheck) whole() (mid, half []float64) {
	return make([]float64, len(c.p)), slices.Repeat([]float64{1}, len(c.p))
}

// bound encloses the outputs of g over a box.
func bound(g *expr.Graph, box []span) ([]span, error) {
	out := make([]span, len(g.Outputs))
	return out, g.Evaluator().Enclose(box, out)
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
