package stepwise

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// searchTubes looks for the radii of most merit, and leaves them as the latest try. Radii that
// cause no linearisation error stay as wide as the task allows. The others start from the step
// before, and are scaled up and down for as long as that helps, by ever smaller factors.
func (s *step) searchTubes(ctx context.Context) error {
	best, err := s.firstTubes(ctx)
	if err != nil {
		return err
	}
	curved := s.model.curved
	groups := [][]int{}
	if len(curved) > 1 {
		groups = append(groups, curved)
	}
	for a := range curved {
		groups = append(groups, curved[a:a+1])
	}
	const worthwhile, mostMoves = 1e-5, 40
	for _, factor := range []float64{2, 1.3, 1.08} {
		for _, group := range groups {
			for _, by := range []float64{1 / factor, factor} {
				moves := 0
				for ; moves < mostMoves; moves++ {
					if err := ctx.Err(); err != nil {
						return err
					}
					radii := s.rescaled(group, by)
					if slices.Equal(radii, s.radii) {
						break
					}
					merit := s.try(radii)
					s.fence = cmp.Or(s.trouble, s.fence)
					if !(merit > best+worthwhile) {
						break
					}
					best, s.radii = merit, radii
				}
				if moves > 0 {
					break // the other way is where it came from
				}
			}
		}
	}
	s.try(s.radii)
	return nil
}

// firstTubes finds radii that leave a set at all, and returns their merit.
func (s *step) firstTubes(ctx context.Context) (float64, error) {
	previous := s.radii
	s.radii = slices.Clone(s.widest)
	for _, a := range s.model.curved {
		if previous != nil {
			// A radius that had all but vanished gets a fresh start.
			s.radii[a] = min(s.widest[a], max(previous[a], s.widest[a]/64))
		}
	}
	const halvings = 40
	for range halvings {
		if merit := s.try(s.radii); merit > math.Inf(-1) {
			return merit, nil
		}
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		s.radii = s.rescaled(s.model.curved, 0.5)
	}
	return 0, s.empty()
}

// rescaled returns the radii with some of them multiplied, as far as the task allows.
func (s *step) rescaled(which []int, by float64) []float64 {
	radii := slices.Clone(s.radii)
	for _, a := range which {
		radii[a] = min(s.widest[a], by*radii[a])
	}
	return radii
}
