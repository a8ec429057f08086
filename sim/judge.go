package sim

import (
	"context"
	"math"

	"github.com/backreach/backreach/internal/parallel"
	"github.com/backreach/backreach/reach"
)

// SafeBoxes returns a box for each step 0 to N (the paper's Sₖ). It holds the
// hull of that step's set, and is as wide as the domain and obstacles allow.
func SafeBoxes(sets *reach.Sets) []reach.Box {
	boxes := make([]reach.Box, sets.Steps()+1)
	for k := range boxes {
		boxes[k] = sets.Path.Task.SafeBox(k, sets.Hull(k))
	}
	return boxes
}

// A safeBox is clear if it has been checked to hold safe states only, which
// fails for sets that are themselves unsafe.
type safeBox struct {
	reach.Box
	clear bool
}

func checkedBoxes(ctx context.Context, sets *reach.Sets) ([]safeBox, error) {
	task := sets.Path.Task
	boxes := make([]safeBox, sets.Steps()+1)
	return boxes, parallel.For(ctx, len(boxes), func(_, k int) error {
		box := task.SafeBox(k, sets.Hull(k))
		domain := task.Near(task.Domain, sets.Path.States[k])
		boxes[k] = safeBox{box, within(box, domain) && task.Blocker(k, box) < 0}
		return nil
	})
}

func within(inner, outer reach.Box) bool {
	for i := range inner.Lo {
		if !(outer.Lo[i] <= inner.Lo[i] && inner.Hi[i] <= outer.Hi[i]) {
			return false
		}
	}
	return true
}

// An outcome is what is known so far of one rollout.
type outcome struct {
	score       float64
	failure     Failure // the first one; its Cause is 0 while there is none
	unsafe      bool
	unsafeStart bool
	stopped     bool
	reached     bool
	outsideBox  bool
}

func (o *outcome) fail(cause Cause, k int) {
	if o.failure.Cause == 0 {
		o.failure = Failure{Cause: cause, Step: k}
	}
	// A failure on the very edge of a box is at distance 0, yet must score.
	o.score = max(o.score, math.SmallestNonzeroFloat64)
}

// stop ends a rollout that cannot go past step k.
func (o *outcome) stop(cause Cause, k int) {
	o.fail(cause, k)
	o.stopped, o.score = true, math.Inf(1)
}

// judge scores the state x at step k.
func (e *experiment) judge(o *outcome, k int, x []float64) {
	last := k == len(e.boxes)-1
	// Nearly every state is inside its safe box, which spares the test against
	// each obstacle.
	if box := &e.boxes[k]; !box.clear || !box.holds(x) {
		safe := e.task.Safe(k, x)
		if !safe || !last {
			o.score += e.task.Distance(box.Box, x)
		}
		if !safe {
			cause := Collided
			if e.task.Distance(e.task.Domain, x) > 0 {
				cause = LeftDomain
			}
			o.fail(cause, k)
			o.unsafe = true
			o.unsafeStart = o.unsafeStart || k == 0
		}
	}
	if last {
		if o.reached = e.task.Reached(x); !o.reached {
			o.score += e.task.Distance(e.task.Target, x)
			o.fail(MissedTarget, k)
		}
	}
}

func (box *safeBox) holds(x []float64) bool {
	for i, v := range x {
		if !(box.Lo[i] <= v && v <= box.Hi[i]) {
			return false
		}
	}
	return true
}

// describe copies a finished rollout's outcome to its trajectory.
func (e *experiment) describe(t *Trajectory, o *outcome) {
	t.Safe, t.Reached = !o.unsafe && !o.stopped, o.reached
	t.UnsafeStart, t.OutsideBox, t.Score = o.unsafeStart, o.outsideBox, o.score
	if o.failure.Cause == 0 {
		return
	}
	failure := o.failure
	if failure.Cause == Collided {
		failure.Obstacle = e.task.ObstacleName(e.task.Hit(failure.Step, t.States[failure.Step]))
	}
	t.Failure = &failure
}
