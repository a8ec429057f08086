package sim

import (
	"cmp"
	"context"
	"fmt"

	"github.com/backreach/backreach/reach"
)

// The defaults of [VerifyOptions], which are the paper's.
const (
	DefaultRollouts = 1000
	DefaultDelta    = 0.001
)

// VerifyOptions are the settings of [Verify] and [Compare].
type VerifyOptions struct {
	Rollouts    int         // H; 0 means DefaultRollouts
	Delta       float64     // δ; 0 means DefaultDelta
	Disturbance Disturbance // nil means Uniform{Scale: 1}
	Enlarge     float64     // grows the set that starts are drawn from: 0.3 adds 30%
	Seed        uint64
	Report      reach.Report
}

// A Verdict is the result of conformal verification.
type Verdict struct {
	// Certified is whether the quantile is 0. A new rollout, drawn like these,
	// then completes the task with probability at least 1 − Delta. That
	// probability is marginal: it is over the new rollout and these together.
	Certified bool
	Quantile  float64 // may be infinite
	Rank      int
	Rollouts  int
	Delta     float64
	Scores    []float64 // of all rollouts, ascending

	// Failures counts the rollouts that started safely and then failed the
	// task itself. One can leave a safe box, and so score, without failing.
	Failures int
	Causes   map[Cause]int // Failures, by what went wrong first
	// FailureBound is the Clopper–Pearson upper bound, at [BoundConfidence],
	// on the probability of failing from a safe start.
	FailureBound float64
	// UnsafeStarts counts the rollouts that began in an obstacle or outside the
	// domain, as an enlarged set allows. They are not among Failures, but they
	// do score, since the certificate speaks of the whole set.
	UnsafeStarts int

	Disturbance string // the model's name
	Enlarge     float64
	// OutsideBox counts the rollouts in which the model left the task's
	// disturbance box, and so the reach of any proof.
	OutsideBox int
	// Peak is, if OutsideBox is not 0, the largest disturbance as a multiple of
	// the box. It is infinite if a state was disturbed whose half-width is 0.
	Peak float64
}

// Verify runs rollouts from starts drawn uniformly over the first set and
// returns their conformal certificate. The score of a rollout is the sum of
// its distances to the [SafeBoxes] at steps 0 to N−1 and to the target at step
// N. It is 0 only if the task was completed. Apart from one number for each
// score, memory does not grow with the number of rollouts.
func Verify(ctx context.Context, c Controller, o VerifyOptions) (*Verdict, error) {
	if err := checkController(c); err != nil {
		return nil, err
	}
	return verifyFrom(ctx, c, c.Sets(), o)
}

// verifyFrom is Verify with the starts drawn from the first of other sets.
func verifyFrom(ctx context.Context, c Controller, starts *reach.Sets, o VerifyOptions) (*Verdict, error) {
	if o.Rollouts < 0 {
		return nil, fmt.Errorf("the number of rollouts is %d; it must be positive", o.Rollouts)
	}
	count, delta := cmp.Or(o.Rollouts, DefaultRollouts), cmp.Or(o.Delta, DefaultDelta)
	rank, err := conformalRank(count, delta, "rollouts")
	if err != nil {
		return nil, err
	}
	e, err := newExperiment(ctx, c, o.Disturbance, o.Seed)
	if err != nil {
		return nil, err
	}
	if err := e.startIn(starts, o.Enlarge); err != nil {
		return nil, err
	}
	e.scores = make([]float64, count)
	t, err := e.run(ctx, count, o.Report)
	if err != nil {
		return nil, err
	}
	sortScores(e.scores)

	v := &Verdict{
		Quantile: e.scores[rank-1], Rank: rank, Rollouts: count, Delta: delta, Scores: e.scores,
		Causes: map[Cause]int{}, UnsafeStarts: t.unsafeStarts,
		Disturbance: e.model.Name(), Enlarge: o.Enlarge, OutsideBox: t.outsideBox, Peak: t.peak,
	}
	v.Certified = v.Quantile == 0
	for cause, n := range t.failures {
		if n > 0 {
			v.Causes[Cause(cause)] = n
			v.Failures += n
		}
	}
	v.FailureBound = failureBound(v.Failures, count-v.UnsafeStarts)
	return v, nil
}
