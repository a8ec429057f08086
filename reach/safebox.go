package reach

import "math"

// SafeBox returns a box of safe states at step k that holds hull and keeps the
// margin: the paper's Sₖ. Each obstacle cuts it once, and each side is then
// widened as far as it goes. A hull that is not itself safe is returned as it is.
func (t *Task) SafeBox(k int, hull Box) Box {
	margin, center := t.Margins(), hull.Center()
	room := t.Near(t.Domain, center)
	for i := range margin {
		room.Lo[i], room.Hi[i] = min(hull.Lo[i], room.Lo[i]+margin[i]), max(hull.Hi[i], room.Hi[i]-margin[i])
	}
	box := room.Clone()
	padded := hull.Grow(margin).Radius()
	for j := range t.Obstacles {
		fence := t.Fence(k, j, center, nil, padded)
		for a, i := range fence.Axes {
			// Moving both sides by these shares of the gap takes the corner to the fence.
			move := max(0, fence.Gap-1e-9) * fence.Normal[a] * t.width(i) * t.width(i)
			if fence.Normal[a] > 0 {
				box.Lo[i] = max(box.Lo[i], hull.Lo[i]-move)
			} else if fence.Normal[a] < 0 {
				box.Hi[i] = min(box.Hi[i], hull.Hi[i]-move)
			}
		}
	}
	if t.Blocker(k, box.Grow(margin)) >= 0 {
		box = hull.Clone()
	}
	for i := range margin {
		t.widen(k, box, &box.Lo[i], room.Lo[i], i, margin)
		t.widen(k, box, &box.Hi[i], room.Hi[i], i, margin)
	}
	return box
}

// widen moves end, a side of box in state i, toward limit until an obstacle stops it.
func (t *Task) widen(k int, box Box, end *float64, limit float64, i int, margin []float64) {
	start, fine := *end, 4e-9*t.width(i)
	clear := func(o *Obstacle, at float64) bool {
		*end = at
		return t.clears(k, o, box.Grow(margin))
	}
	for j := 0; j < len(t.Obstacles) && limit != start; j++ {
		o := &t.Obstacles[j]
		if clear(o, limit) {
			continue
		}
		good, bad := start, start+math.Copysign(min(math.Abs(limit-start), t.width(i)), limit-start)
		if !clear(o, start+math.Copysign(fine, limit-start)) {
			bad = start
		}
		for tries := 0; math.Abs(bad-good) > fine && tries < 40; tries++ {
			if middle := good/2 + bad/2; clear(o, middle) {
				good = middle
			} else {
				bad = middle
			}
		}
		limit = good
	}
	*end = limit
}
