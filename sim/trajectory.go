package sim

import "fmt"

// A Cause is the way in which a rollout failed.
type Cause int

const (
	// Collided means that the state touched an obstacle.
	Collided Cause = iota + 1
	// LeftDomain means that the state was outside the domain.
	LeftDomain
	// MissedTarget means that the last state was safe but not in the target.
	MissedTarget
	// Infeasible means that the controller answered [ErrInfeasible].
	Infeasible
	// Diverged means that a state or an input was not a finite number.
	Diverged

	causes = iota + 1
)

// String completes the sentence "the rollout ...".
func (c Cause) String() string {
	switch c {
	case Collided:
		return "hit an obstacle"
	case LeftDomain:
		return "left the domain"
	case MissedTarget:
		return "missed the target"
	case Infeasible:
		return "had no feasible input"
	case Diverged:
		return "stopped being a finite number"
	}
	return fmt.Sprintf("Cause(%d)", int(c))
}

// A Failure is the first thing that went wrong in a rollout.
type Failure struct {
	Cause    Cause
	Step     int    // the trajectory's States[Step] is where it happened
	Obstacle string // which one, if the cause is Collided
}

// String completes the sentence "the rollout ...".
func (f Failure) String() string {
	switch {
	case f.Cause == Collided && f.Step == 0:
		return "started in " + f.Obstacle
	case f.Cause == Collided:
		return fmt.Sprintf("hit %s at step %d", f.Obstacle, f.Step)
	case f.Cause == LeftDomain && f.Step == 0:
		return "started outside the domain"
	case f.Cause == MissedTarget:
		return f.Cause.String()
	}
	return fmt.Sprintf("%v at step %d", f.Cause, f.Step)
}

// A Trajectory is one run of the closed loop. It has one state more than it
// has inputs, all finite, and is shorter than the horizon only if the
// controller was infeasible or the state diverged.
type Trajectory struct {
	States       [][]float64
	Inputs       [][]float64 // as applied, within the limits
	Disturbances [][]float64 // as added after each step

	Safe        bool     // it ran to the end, inside the domain and clear of obstacles
	Reached     bool     // it ran to the end, and its last state is in the target
	Failure     *Failure // nil if it is both
	UnsafeStart bool     // it failed before the controller could act
	OutsideBox  bool     // some disturbance was outside the task's box
	Score       float64  // its nonconformity score; see [Verify]
}

// Steps returns the number of steps that were run.
func (t *Trajectory) Steps() int { return len(t.Inputs) }
