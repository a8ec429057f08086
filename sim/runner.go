package sim

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/backreach/backreach/reach/expr"
)

// A lane is one rollout in progress.
type lane struct {
	outcome
	source     rand.PCG
	moment     Moment
	trajectory *Trajectory // nil unless trajectories are kept
}

// A runner advances a batch of rollouts in step with each other, on one
// goroutine. Unless it keeps trajectories it allocates nothing.
type runner struct {
	*experiment
	tally
	lanes    []lane
	dynamics *expr.Evaluator
	batch    func(k int, x, u []float64, count int) // nil unless the controller is a Batcher
	start    func(random *rand.Rand, x []float64)

	// Variable i of lane j is at i*len(lanes)+j; in holds states, then inputs.
	in, next []float64
	u, w     []float64
}

func newRunner(e *experiment, width int) *runner {
	n, m := len(e.task.System.States), len(e.task.System.Inputs)
	r := &runner{
		experiment: e,
		lanes:      make([]lane, width),
		dynamics:   e.task.System.Next.Evaluator(),
		start:      e.starter(),
		in:         unshared((n + m) * width),
		next:       unshared(n * width),
		u:          unshared(m),
		w:          unshared(n),
	}
	if b, ok := e.controller.(Batcher); ok {
		r.batch = b.Batch()
	}
	store := unshared(width * (3*n + 1))
	take := func(size int) []float64 {
		part := store[:size:size]
		store = store[size:]
		return part
	}
	for j := range r.lanes {
		l := &r.lanes[j]
		l.moment = Moment{State: take(n), Next: take(n), Memory: take(n + 1), Random: rand.New(&l.source)}
	}
	return r
}

// unshared returns a slice padded so that no other core writes to its cache lines.
func unshared(size int) []float64 {
	const pad = 16
	return make([]float64, size+2*pad)[pad : pad+size : pad+size]
}

// run performs rollouts first to first+count-1.
func (r *runner) run(ctx context.Context, first, count int) error {
	r.lanes = r.lanes[:count]
	for j := range r.lanes {
		r.begin(&r.lanes[j], first+j)
	}
	n, m := len(r.w), len(r.u)
	for k := range r.path.Inputs {
		if err := r.control(ctx, k); err != nil {
			return err
		}
		r.dynamics.Batch(r.in[:(n+m)*count], r.next[:n*count], count)
		for j := range r.lanes {
			if err := r.advance(k, j); err != nil {
				return err
			}
		}
	}
	for j := range r.lanes {
		r.finish(&r.lanes[j], first+j)
	}
	return nil
}

func (r *runner) begin(l *lane, rollout int) {
	l.outcome = outcome{}
	clear(l.moment.Memory)
	seedStream(&l.source, r.seed, rollout, startStream)
	r.start(l.moment.Random, l.moment.State)
	seedStream(&l.source, r.seed, rollout, disturbanceStream)
	if r.trajectories != nil {
		l.trajectory = &Trajectory{States: [][]float64{slices.Clone(l.moment.State)}}
	}
	r.judge(&l.outcome, 0, l.moment.State)
}

// control fills r.in with every lane's state and the controller's answer.
func (r *runner) control(ctx context.Context, k int) error {
	count, n := len(r.lanes), len(r.w)
	x, u := r.in[:n*count], r.in[n*count:(n+len(r.u))*count]
	for j := range r.lanes {
		for i, v := range r.lanes[j].moment.State {
			x[i*count+j] = v
		}
	}
	if r.batch != nil {
		r.batch(k, x, u, count)
	} else if err := r.askEach(ctx, k, u); err != nil {
		return err
	}
	for i := range r.u {
		lo, hi := r.task.Limits.Lo[i], r.task.Limits.Hi[i]
		row := u[i*count : (i+1)*count]
		for j, v := range row {
			switch {
			case v < lo:
				row[j] = lo
			case v > hi:
				row[j] = hi
			case math.IsNaN(v):
				r.lanes[j].stop(Diverged, k)
			}
		}
	}
	return ctx.Err()
}

// askEach calls the controller for one lane at a time.
func (r *runner) askEach(ctx context.Context, k int, u []float64) error {
	for j := range r.lanes {
		l := &r.lanes[j]
		if l.stopped {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		// The controller gets a copy, so it cannot move the state by writing to it.
		copy(r.w, l.moment.State)
		clear(r.u)
		switch err := r.controller.Input(k, r.w, r.u); {
		case errors.Is(err, ErrInfeasible):
			l.stop(Infeasible, k)
		case err != nil:
			return fmt.Errorf("the %s controller at step %d: %w", r.controller.Name(), k, err)
		}
		for i, v := range r.u {
			u[i*len(r.lanes)+j] = v
		}
	}
	return nil
}

// advance disturbs lane j's next state, and moves the lane there.
func (r *runner) advance(k, j int) error {
	l, count := &r.lanes[j], len(r.lanes)
	if l.stopped {
		return nil
	}
	m := &l.moment
	m.Step = k
	for i := range m.Next {
		m.Next[i] = r.next[i*count+j]
		r.w[i] = 0
	}
	if err := r.draw(m, r.w); err != nil {
		return fmt.Errorf("the disturbance (%s) at step %d: %w", r.model.Name(), k, err)
	}
	for i, w := range r.w {
		if m.State[i] = m.Next[i] + w; !finite(m.State[i]) {
			l.stop(Diverged, k)
			return nil
		}
	}
	r.measure(l)
	if t := l.trajectory; t != nil {
		for i := range r.u {
			r.u[i] = r.in[(len(r.w)+i)*count+j]
		}
		t.States = append(t.States, slices.Clone(m.State))
		t.Inputs = append(t.Inputs, slices.Clone(r.u))
		t.Disturbances = append(t.Disturbances, slices.Clone(r.w))
	}
	r.judge(&l.outcome, k+1, m.State)
	return nil
}

// measure compares the disturbance just drawn with the task's box.
func (r *runner) measure(l *lane) {
	for i, w := range r.w {
		if size, half := math.Abs(w), r.task.Disturbance[i]; size > half {
			l.outsideBox = true
			if ratio := size / half; ratio > r.peak {
				r.peak = ratio
			}
		}
	}
}

func (r *runner) finish(l *lane, rollout int) {
	if l.unsafeStart {
		r.unsafeStarts++
	} else if l.failure.Cause != 0 {
		r.failures[l.failure.Cause]++
	}
	if l.outsideBox {
		r.tally.outsideBox++
	}
	if r.scores != nil {
		r.scores[rollout] = l.score
	}
	if l.trajectory != nil {
		r.describe(l.trajectory, &l.outcome)
		r.trajectories[rollout] = l.trajectory
	}
}
