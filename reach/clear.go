package reach

import (
	"math"

	"github.com/backreach/backreach/reach/interval"
)

// Blocker returns the first obstacle that the vehicle may touch at step k from
// somewhere in box, or −1. An answer of −1 is certain: it rounds outward.
func (t *Task) Blocker(k int, box Box) int {
	for j := range t.Obstacles {
		if !t.clears(k, &t.Obstacles[j], box) {
			return j
		}
	}
	return -1
}

func (t *Task) clears(k int, o *Obstacle, box Box) bool {
	if len(o.Motion) > 0 {
		if k >= len(o.Motion) {
			return false
		}
		box = box.Clone()
		for i, offset := range o.Motion[k] {
			box.shift(i, interval.Point(-offset))
		}
	}
	budget := maxCopies
	return t.clearsCopies(o.Shape, box, 0, &budget)
}

// maxCopies bounds the work on one obstacle, which multiplies with each periodic state.
const maxCopies = 256

// clearsCopies tries every copy of the shape, a period apart in the states from
// i on, that comes near the box.
func (t *Task) clearsCopies(shape Shape, box Box, i int, budget *int) bool {
	if i >= len(t.System.Periods) {
		*budget--
		return *budget >= 0 && t.apart(shape, box)
	}
	period := t.System.Periods[i]
	if period == 0 || !extent(shape, i).Bounded() {
		return t.clearsCopies(shape, box, i+1, budget) // a valid shape is bounded or free on both sides
	}
	body := interval.Around(0, axis(i, 1).reachOf(t.plane(), t.Radius))
	turns := box.side(i).Add(body).Sub(extent(shape, i)).Div(interval.Point(period))
	if !turns.Bounded() || turns.Hi-turns.Lo > 3 || turns.Mag() > 1e9 {
		free := box.Clone()
		free.Lo[i], free.Hi[i] = math.Inf(-1), math.Inf(1)
		return t.clearsCopies(shape, free, i+1, budget)
	}
	for turn := math.Ceil(turns.Lo); turn <= turns.Hi; turn++ {
		moved := box.Clone()
		moved.shift(i, interval.Point(period).Scale(-turn))
		if !t.clearsCopies(shape, moved, i+1, budget) {
			return false
		}
	}
	return true
}

// apart looks for a direction along which the whole box lies beyond the shape
// and the vehicle's radius.
func (t *Task) apart(shape Shape, box Box) bool {
	found := false
	center := box.Center()
	s := &sweep{from: center, to: center, radius: box.Radius(), plane: t.plane(), round: t.Radius > 0}
	shape.directions(s, func(d direction) {
		if !found && finite(d.normal[0], d.normal[1]) {
			lowest := -box.support(direction{d.axes, [2]float64{-d.normal[0], -d.normal[1]}})
			found = lowest > t.support(shape, d)
		}
	})
	return found
}

// support bounds d·x from above over the states at which the vehicle touches the shape.
func (t *Task) support(shape Shape, d direction) float64 {
	return interval.Point(shape.support(d)).Add(interval.Point(d.reachOf(t.plane(), t.Radius))).Hi
}

// shift moves side i in place, rounding outward.
func (b Box) shift(i int, by interval.Interval) {
	side := b.side(i).Add(by)
	b.Lo[i], b.Hi[i] = side.Lo, side.Hi
}
