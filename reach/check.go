package reach

import (
	"context"
	"fmt"

	"github.com/backreach/backreach/internal/parallel"
	"github.com/backreach/backreach/reach/interval"
)

func rejected(k int, format string, args ...any) error {
	return &Error{Kind: ErrRejected, Stage: "check", Step: k, Cause: fmt.Sprintf(format, args...)}
}

// Check confirms the paper's Theorem 1, with outward rounding: every set is safe
// by the task's margin, the last lies in the target, and from every point of a
// set the witness gives an allowed input that lands in the next set, whatever
// the disturbance adds. It returns nil, an *Error, or the context's error.
func (s *Sets) Check(ctx context.Context) error {
	if err := s.checkPlaces(true); err != nil {
		return err
	}
	if len(s.Witness) != s.Steps() {
		return rejected(-1, "there are %d witnesses for %d steps", len(s.Witness), s.Steps())
	}
	return parallel.For(ctx, s.Steps(), func(_, k int) error { return s.CheckStep(ctx, k) })
}

// CheckSafe confirms, with outward rounding, the part of the theorem that does
// not depend on a controller: the task and the chain are well formed, every set
// is in the domain and clear of obstacles, and the last lies in the target.
func (s *Sets) CheckSafe() error { return s.checkPlaces(false) }

func (s *Sets) checkPlaces(keepMargin bool) error {
	if err := s.checkShapes(); err != nil {
		return err
	}
	task, last := s.Path.Task, s.Steps()
	for k, center := range s.Path.States {
		hull := s.Hull(k)
		for i, period := range task.System.Periods {
			// Then wrapping the deviation from the path changes nothing inside the set.
			if period > 0 && !(hull.side(i).Sub(interval.Point(center[i])).Mag() < 0.4999*period) {
				return rejected(k, "the set spans a whole period of %s", task.System.States[i])
			}
		}
		if i := task.Near(task.Target, center).misses(hull); i >= 0 && k == last {
			return rejected(k, "the last set has %s, beyond the target's %s", task.describe(hull, i), task.describe(task.Target, i))
		}
		if keepMargin {
			hull = hull.Grow(task.Margins())
		}
		if i := task.Near(task.Domain, center).misses(hull); i >= 0 {
			return rejected(k, "the set needs %s, beyond the domain's %s", task.describe(hull, i), task.describe(task.Domain, i))
		}
		if j := task.Blocker(k, hull); j >= 0 {
			return rejected(k, "the set is not clear of %s", task.ObstacleName(j))
		}
	}
	return nil
}

func (s *Sets) checkShapes() error {
	if s == nil || s.Path == nil {
		return rejected(-1, "there is no path")
	}
	task, steps := s.Path.Task, s.Steps()
	if err := task.Validate(); err != nil {
		return err
	}
	if steps == 0 || len(s.Path.States) != steps+1 || len(s.Generators) != steps+1 {
		return rejected(-1, "%d inputs need %d states and sets, but there are %d and %d", steps, steps+1, len(s.Path.States), len(s.Generators))
	}
	if task.Steps > 0 && task.Steps != steps {
		return rejected(-1, "the task asks for %d steps, but the path has %d", task.Steps, steps)
	}
	if steps > task.MaxSteps() {
		return rejected(-1, "the path has %d steps, but moving obstacles are known up to step %d only", steps, task.MaxSteps())
	}
	n, m := len(task.System.States), len(task.System.Inputs)
	if !matrix(s.Path.States, steps+1, n) || !matrix(s.Path.Inputs, steps, m) {
		return rejected(-1, "each state of the path needs %d finite numbers, and each input %d", n, m)
	}
	for k, generators := range s.Generators {
		if !matrix(generators, len(generators), n) {
			return rejected(k, "each generator needs %d finite numbers", n)
		}
	}
	return nil
}

// matrix reports whether there are count vectors of size finite numbers.
func matrix(vectors [][]float64, count, size int) bool {
	for _, vector := range vectors {
		if len(vector) != size || !finite(vector...) {
			return false
		}
	}
	return len(vectors) == count
}
