package sim

import (
	"context"
	"errors"

	"github.com/backreach/backreach/reach"
)

// SolveOptions are the settings of [Solve].
type SolveOptions struct {
	Seed uint64
	// Previous is the solution of a similar task, to start from. It only saves
	// time: everything is checked and proved for the new task, and if that does
	// not succeed the task is solved from nothing.
	Previous *Solution
	Report   reach.Report
	// OnStage is called after each stage, on the caller's goroutine, with the
	// solution so far. It may keep what it is given.
	OnStage func(*Solution)
}

// Solve plans a path, computes joint sets, trains certified networks, verifies
// them under the task's own disturbance and tries to prove them, all with the
// default settings. A verdict or proof that is negative is a result. If a stage
// fails, Solve returns the error and what the stages before it made.
func Solve(ctx context.Context, task *reach.Task, o SolveOptions) (*Solution, error) {
	if task == nil {
		return nil, errors.New("a task is needed, and none was given")
	}
	return &Solution{Task: task}, errors.New("there is no planner yet")
}
