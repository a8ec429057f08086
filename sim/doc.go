// Package sim closes the loop: it drives a controller through a task's
// dynamics under a disturbance model, and says what can be concluded.
//
// [Rollout] and [Rollouts] return trajectories. [Verify] scores many rollouts
// and gives a conformal certificate, [Compare] does so for several controllers
// on the same draws, and [Solve] runs every stage from a task to a proof.
//
// The rules of a rollout:
//
//   - Each step asks the controller for an input, clips it to the limits,
//     applies the dynamics and then adds the disturbance.
//   - Safety is judged at the sampling instants, and the target at the last one.
//     A rollout goes on after a collision, so that its score is complete.
//   - A state that is not a finite number, or a controller that answers
//     [ErrInfeasible], ends the rollout as a failure with an infinite score.
//   - Rollout i draws its start and its disturbances from two random streams
//     of its own. For one seed it is therefore the same on any number of
//     cores, in every function here, and for every controller of the same sets.
//
// Controllers and disturbance models are called from several goroutines at
// once, unless they implement [Serial].
package sim
