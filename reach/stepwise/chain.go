package stepwise

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/backreach/backreach/reach"
)

// strategy is one way of being greedy. None is best on every path, so [Sets] tries them all.
type strategy struct {
	roundness float64 // see merit
	tolerance float64 // see demands
	programs  int     // linear programs for each intersection, at most
	// shaped lets the next set's proportions decide where an obstacle cuts the state tube.
	// Otherwise it cuts on the axis where it is farthest, as in the paper.
	shaped bool
	// reserve is the share of the free room that the state tubes between first and last leave unused.
	reserve float64
}

// strategies returns the ways to try, all with this reserve.
func strategies(reserve float64) []strategy {
	return []strategy{{1, 0, 3, false, reserve}, {0.75, 0, 3, true, reserve}, {0.4, 0, 2, true, reserve},
		{1, 0.03, 3, true, reserve}, {1, 0.3, 3, true, reserve}, {1, 0.003, 2, true, reserve}}
}

// chain is what one strategy made of a path: sets, or the reason for having none.
type chain struct {
	sets  *reach.Sets
	worth float64
	err   error
}

// recurse builds a chain from the last set to the first, and calls tick after each step.
func recurse(ctx context.Context, path *reach.Path, how strategy, tick func()) (*reach.Sets, error) {
	steps := path.Steps()
	sets := &reach.Sets{Path: path, Method: "stepwise",
		Generators: make([][][]float64, steps+1), Deflated: make([][][]float64, steps+1),
		Witness: make([]reach.Witness, steps), Construction: make([]reach.Construction, steps)}
	radius, err := stateTube(path, steps, path.Task.Widths())
	if err != nil {
		return nil, err
	}
	sets.Generators[steps] = box(radius)
	s := newStep(path, how)
	for k := steps - 1; k >= 0; k-- {
		if err := s.prepare(k, sets.Generators[k+1]); err != nil {
			return nil, err
		}
		if err := s.searchTubes(ctx); err != nil {
			return nil, err
		}
		sets.Generators[k], sets.Witness[k], sets.Construction[k] = s.result()
		sets.Deflated[k+1] = deflate(s.next, s.lift, path.Task.Disturbance)
		tick()
	}
	if lift, ok := rightInverse(sets.Generators[0]); ok {
		sets.Deflated[0] = deflate(sets.Generators[0], lift, path.Task.Disturbance)
	}
	return sets, nil
}

// worth is the logarithm of the first set's size times the geometric mean of all sizes.
func worth(sets *reach.Sets) (sum float64) {
	var m metric
	for k, generators := range sets.Generators {
		if !m.fit(generators) {
			return math.Inf(-1)
		}
		if sum += m.logSize() / float64(len(sets.Generators)); k == 0 {
			sum += m.logSize()
		}
	}
	return sum
}

// better orders chains by how much of the start they cover, and then by worth. Chains that failed
// come last, led by the one that came nearest to the first step.
func better(a, b chain) int {
	if a.sets != nil && b.sets != nil {
		return cmp.Or(cmp.Compare(b.sets.Cover, a.sets.Cover), cmp.Compare(b.worth, a.worth))
	}
	return cmp.Compare(a.stopped(), b.stopped())
}

// stopped returns the step at which the chain failed, or −1.
func (c chain) stopped() int {
	if failure, ok := errors.AsType[*reach.Error](c.err); ok {
		return failure.Step
	}
	return -1
}
