// Package baseline provides controllers to compare a network with.
//
//   - [Optimal] solves a small program at each step, as in the paper, and may find it infeasible.
//   - [Linear] is the witness that shows the sets to be valid.
//   - [LQR] is a time-varying linear-quadratic regulator along the path.
//   - [OpenLoop] replays the path's inputs.
//   - [Custom] wraps a function.
//
// Each works with joint and stepwise sets, measures periodic states the short way round, clips its
// inputs to the limits, and is safe for concurrent use. None comes with a proof.
package baseline

import (
	"errors"
	"fmt"
	"sync"

	"github.com/backreach/backreach/reach"
	"github.com/backreach/backreach/sim"
)

// law adds feedback to u, which holds the path's input for step k. The deviation is x minus the
// path's state.
type law func(k int, x, deviation, u []float64) error

// controller holds what every baseline shares: argument checks, the deviation and the clip.
type controller struct {
	name    string
	sets    *reach.Sets
	workers sync.Pool
}

// worker is one goroutine's copy of a law, with its scratch space.
type worker struct {
	law       law
	deviation []float64
}

func newController(name string, sets *reach.Sets, newLaw func() law) *controller {
	c := &controller{name: name, sets: sets}
	c.workers.New = func() any { return &worker{newLaw(), make([]float64, len(sets.Path.States[0]))} }
	return c
}

func (c *controller) Name() string      { return c.name }
func (c *controller) Sets() *reach.Sets { return c.sets }

func (c *controller) Input(k int, x, u []float64) error {
	path := c.sets.Path
	if k < 0 || k >= path.Steps() {
		return fmt.Errorf("step %d has no input; the steps run from 0 to %d", k, path.Steps()-1)
	}
	if n, m := len(path.States[k]), len(path.Inputs[k]); len(x) != n || len(u) != m {
		return fmt.Errorf("got %d states and %d inputs, want %d and %d", len(x), len(u), n, m)
	}
	w := c.workers.Get().(*worker)
	defer c.workers.Put(w)
	path.Task.System.Deviation(w.deviation, x, path.States[k])
	copy(u, path.Inputs[k])
	err := w.law(k, x, w.deviation, u)
	clip(u, path.Task.Limits)
	return err
}

func clip(u []float64, limits reach.Box) {
	for i := range u {
		u[i] = min(max(u[i], limits.Lo[i]), limits.Hi[i])
	}
}

func validate(sets *reach.Sets) error {
	if sets == nil || sets.Path == nil || sets.Path.Task == nil || sets.Steps() == 0 ||
		len(sets.Path.States) != sets.Steps()+1 || len(sets.Generators) != sets.Steps()+1 {
		return errors.New("a controller needs a path with a set for each of its states")
	}
	return nil
}

// OpenLoop returns the controller that applies the path's inputs whatever the state.
func OpenLoop(sets *reach.Sets) (sim.Controller, error) {
	if err := validate(sets); err != nil {
		return nil, err
	}
	return newController("open loop", sets, func() law {
		return func(int, []float64, []float64, []float64) error { return nil }
	}), nil
}

// Custom returns the controller that calls input, which writes to u the input for state x at step
// k, or returns [sim.ErrInfeasible]. At the call u holds the path's input, and a periodic state in
// x lies within half a period of the path's.
//
// The function is never called concurrently. The controller is [sim.Serial], so the function may
// keep state from one step of a rollout to the next.
func Custom(sets *reach.Sets, input func(k int, x, u []float64) error) (sim.Controller, error) {
	if err := validate(sets); err != nil {
		return nil, err
	}
	if input == nil {
		return nil, errors.New("a custom controller needs a function")
	}
	var lock sync.Mutex
	near := make([]float64, len(sets.Path.States[0]))
	call := func(k int, x, deviation, u []float64) error {
		lock.Lock()
		defer lock.Unlock()
		for i, center := range sets.Path.States[k] {
			if near[i] = x[i]; x[i]-center != deviation[i] {
				near[i] = center + deviation[i]
			}
		}
		return input(k, near, u)
	}
	return serial{newController("custom", sets, func() law { return call })}, nil
}

type serial struct{ *controller }

func (serial) Serial() bool { return true }
