package prover

import (
	"math"

	"github.com/backreach/backreach/internal/affine"
	"github.com/backreach/backreach/reach/expr"
)

// loop encloses one step of network and dynamics on cells of states From.Center + axes·ξ.
type loop struct {
	step    *Step
	axes    [][]float64
	inexact []float64 // bounds the rounding of a deviation, ours and the controller's
	net     *affine.Net
	tape    *affine.Tape

	states, mixed, next []affine.Ref
	linear              []float64
}

// newLoop prepares for cells with |ξ| ≤ 1.
func newLoop(s *Step, axes [][]float64) *loop {
	n, p := len(s.From.Center), len(axes)
	l := &loop{step: s, axes: axes, inexact: make([]float64, n), tape: affine.NewTape(p), linear: make([]float64, p)}
	size := Set{s.From.Center, axes}.radius()
	for j := range size {
		l.inexact[j] = slack(p)*size[j] + tiny
		size[j] += 2 * l.inexact[j]
		l.states = append(l.states, l.tape.Leaf())
	}
	l.net = affine.NewNet(p, s.Layers, s.Mix, size, l.inexact)
	args := append([]affine.Ref{}, l.states...)
	for i := range s.Mix {
		t, mixed := l.tape, l.tape.Leaf()
		input := t.Apply(expr.Node{Op: expr.Tanh}, mixed, mixed)
		input = t.Apply(expr.Node{Op: expr.Mul}, t.Const(s.Scale[i]), input)
		input = t.Apply(expr.Node{Op: expr.Add}, t.Const(s.Input[i]), input)
		l.mixed, args = append(l.mixed, mixed), append(args, t.Clip(input, s.Lo[i], s.Hi[i]))
	}
	l.next = l.tape.Call(s.Dynamics, args)
	return l
}

// onCell encloses the step for ξ = mid + half ⊙ ε.
func (l *loop) onCell(mid, half []float64) bool {
	center := l.net.Input(0)
	clear(center)
	for s, axis := range l.axes {
		coefficients := l.net.Input(s + 1)
		for j, v := range axis {
			center[j] += v * mid[s]
			coefficients[j] = v * half[s]
		}
	}
	return l.forward()
}

// onPoint encloses the step for one state in the hull of the axes.
func (l *loop) onPoint(state []float64) bool {
	for j, v := range state {
		l.net.Input(0)[j] = v - l.step.From.Center[j]
	}
	for s := range l.axes {
		clear(l.net.Input(s + 1))
	}
	return l.forward()
}

func (l *loop) forward() bool {
	for j, d := range l.net.Input(0) {
		for s := range l.linear {
			l.linear[s] = l.net.Input(s + 1)[j]
		}
		center := l.step.From.Center[j] + d
		l.tape.Set(l.states[j], center, l.linear, l.inexact[j]+0x1p-52*math.Abs(center), 0)
	}
	return l.net.Forward(l.tape, l.mixed) && l.tape.Forward()
}

// along sets q to normal·(next state − To.Center) on the last cell.
func (l *loop) along(normal []float64, q *affine.Quadratic) {
	l.tape.Backward(l.next, normal, l.step.To.Center, q)
	l.net.Backward(l.tape, l.mixed, q)
}
