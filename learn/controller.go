package learn

import (
	"errors"
	"fmt"
	"sync"

	"github.com/backreach/backreach/learn/internal/fit"
	"github.com/backreach/backreach/reach"
)

// Controller steers along a chain of sets with one network per step. It is safe
// for several goroutines.
type Controller struct {
	Networks []Network
	// Recipe is the recipe that trained the networks, if it is known.
	Recipe string
	// Epochs is the total over all networks. Those taken over unchanged from an
	// earlier controller count for nothing.
	Epochs int
	// Lessons shows how each network was trained. It may be nil.
	Lessons []Lesson

	sets    *reach.Sets
	packed  []packedNetwork
	proofs  []stepProof  // from training; nil, or one for each step
	learnt  []fit.Learnt // nil, or where a later training may start
	runners sync.Pool    // of *runner, for Input
}

// NewController returns the controller with copies of these networks, one for
// each step of the sets. It refuses a wrong shape or a number that is not finite.
func NewController(sets *reach.Sets, networks []Network) (*Controller, error) {
	if err := checkSets(sets); err != nil {
		return nil, err
	}
	if len(networks) != sets.Steps() {
		return nil, fmt.Errorf("there are %d networks for %d steps", len(networks), sets.Steps())
	}
	system := sets.Path.Task.System
	c := &Controller{sets: sets, Networks: make([]Network, len(networks)), packed: make([]packedNetwork, len(networks))}
	for k := range networks {
		if err := networks[k].validate(len(system.States), len(system.Inputs)); err != nil {
			return nil, fmt.Errorf("the network of step %d: %w", k, err)
		}
		c.Networks[k], c.packed[k] = networks[k].pack()
	}
	return c, nil
}

// checkSets checks the shapes that training and running rely on. Whether the
// chain is valid is for [reach.Sets.Check] to say.
func checkSets(sets *reach.Sets) error {
	if sets == nil || sets.Path == nil || sets.Path.Task == nil {
		return errors.New("a controller needs sets around the path of a task")
	}
	path, task := sets.Path, sets.Path.Task
	if err := task.System.Validate(); err != nil {
		return err
	}
	n, m, steps := len(task.System.States), len(task.System.Inputs), len(path.Inputs)
	if len(task.Limits.Lo) != m || len(task.Limits.Hi) != m || len(task.Disturbance) != n {
		return errors.New("the task's limits or disturbance do not fit its system")
	}
	if err := checkMatrix(path.States, steps+1, n); err != nil {
		return fmt.Errorf("the path's states: %w", err)
	}
	if err := checkMatrix(path.Inputs, steps, m); err != nil {
		return fmt.Errorf("the path's inputs: %w", err)
	}
	if len(sets.Generators) != steps+1 {
		return fmt.Errorf("there are %d sets for %d steps, want %d", len(sets.Generators), steps, steps+1)
	}
	for k, generators := range sets.Generators {
		if err := checkMatrix(generators, len(generators), n); err != nil {
			return fmt.Errorf("the generators of set %d: %w", k, err)
		}
	}
	return nil
}

// Sets returns the chain that the controller follows.
func (c *Controller) Sets() *reach.Sets { return c.sets }

// Name returns what tables and legends call the controller.
func (c *Controller) Name() string { return "network" }

// Input writes to u the input for state x at step k.
func (c *Controller) Input(k int, x, u []float64) error {
	system := c.sets.Path.Task.System
	if k < 0 || k >= len(c.packed) {
		return fmt.Errorf("there is no input for step %d: the steps run from 0 to %d", k, len(c.packed)-1)
	}
	if len(x) != len(system.States) || len(u) != len(system.Inputs) {
		return fmt.Errorf("got %d states and %d inputs, want %d and %d", len(x), len(u), len(system.States), len(system.Inputs))
	}
	r, ok := c.runners.Get().(*runner)
	if !ok {
		r = newRunner(c.sets.Path, c.packed...)
	}
	r.run(&c.packed[k], k, x, u, 1)
	c.runners.Put(r)
	return nil
}

// Batch returns a function that is [Controller.Input] for count states at once,
// with the same results to the bit. State i of point j is x[i·count + j], and u
// is laid out likewise. It allocates nothing, and is for one goroutine.
func (c *Controller) Batch() func(k int, x, u []float64, count int) {
	r := newRunner(c.sets.Path, c.packed...)
	return func(k int, x, u []float64, count int) { r.run(&c.packed[k], k, x, u, count) }
}
