package sim

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/backreach/backreach/reach"
)

// RolloutOptions are the settings of [Rollout] and [Rollouts].
type RolloutOptions struct {
	// From is the start. A periodic state in it is shifted by whole periods to
	// lie next to the path. If nil, Rollout starts where the path does, and
	// Rollouts draws each start uniformly from the first set.
	From []float64
	// Disturbance is the model; nil means Uniform{Scale: 1}.
	Disturbance Disturbance
	// Enlarge grows the set that starts are drawn from: 0.3 adds 30%.
	Enlarge float64
	// Count is the number of trajectories that Rollouts returns; 0 means 100.
	Count int
	Seed  uint64
}

// Rollout runs the controller once. A rollout that fails is a result, not an error.
func Rollout(ctx context.Context, c Controller, o RolloutOptions) (*Trajectory, error) {
	if err := checkController(c); err != nil {
		return nil, err
	}
	if o.From == nil {
		o.From = c.Sets().Path.States[0]
	}
	o.Count = 1
	runs, err := Rollouts(ctx, c, o)
	if err != nil {
		return nil, err
	}
	return runs[0], nil
}

// Rollouts runs the controller many times and keeps every trajectory. For the
// same seed, model and enlargement they are the first that [Verify] scores.
func Rollouts(ctx context.Context, c Controller, o RolloutOptions) ([]*Trajectory, error) {
	if o.Count < 0 {
		return nil, fmt.Errorf("the number of rollouts is %d; it must be positive", o.Count)
	}
	if o.Count == 0 {
		o.Count = 100
	}
	e, err := newExperiment(ctx, c, o.Disturbance, o.Seed)
	if err != nil {
		return nil, err
	}
	if o.From != nil {
		err = e.startAt(o.From)
	} else {
		err = e.startIn(c.Sets(), o.Enlarge)
	}
	if err != nil {
		return nil, err
	}
	e.trajectories = make([]*Trajectory, o.Count)
	if _, err := e.run(ctx, o.Count, nil); err != nil {
		return nil, err
	}
	return e.trajectories, nil
}

// nextToPath checks a start, and returns it with its periodic states shifted
// by whole periods toward the path's first state.
func nextToPath(path *reach.Path, from []float64) ([]float64, error) {
	system := path.Task.System
	if len(from) != len(system.States) {
		return nil, fmt.Errorf("the start has %d numbers, but the system has %d states (%s)",
			len(from), len(system.States), strings.Join(system.States, ", "))
	}
	for i, v := range from {
		if !finite(v) {
			return nil, fmt.Errorf("the start's %s is %v; it must be a finite number", system.States[i], v)
		}
	}
	x := slices.Clone(from)
	for i, period := range system.Periods {
		if period > 0 {
			x[i] -= period * math.Round((x[i]-path.States[0][i])/period)
		}
	}
	return x, nil
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
