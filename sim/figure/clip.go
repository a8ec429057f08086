package figure

import "slices"

// A scene's marks reach far beyond its axes. They are cut here rather than by each format's own
// clipping, because renderers lose precision out there and editors show what a clip path hides.

// eachSide calls cut for each side of r with a signed distance that is not negative inside.
func (r rect) eachSide(cut func(depth func(point) float64)) {
	for axis := range 2 {
		cut(func(p point) float64 { return p[axis] - r.lo[axis] })
		cut(func(p point) float64 { return r.hi[axis] - p[axis] })
	}
}

// crossing returns the point between a and b at depth 0, working from the nearer for precision.
func crossing(a, b point, depth func(point) float64) point {
	if depth(a)*depth(a) > depth(b)*depth(b) {
		a, b = b, a
	}
	share := depth(a) / (depth(a) - depth(b))
	return point{a[0] + share*(b[0]-a[0]), a[1] + share*(b[1]-a[1])}
}

func (r rect) holdsAll(points []point) bool {
	return !slices.ContainsFunc(points, func(p point) bool { return !r.holds(p) })
}

// clipArea returns the part of a polygon in r (Sutherland and Hodgman).
func (r rect) clipArea(polygon []point) []point {
	r.eachSide(func(depth func(point) float64) {
		var kept []point
		for i, a := range polygon {
			b := polygon[(i+1)%len(polygon)]
			if depth(a) >= 0 {
				kept = append(kept, a)
			}
			if (depth(a) >= 0) != (depth(b) >= 0) {
				kept = append(kept, crossing(a, b, depth))
			}
		}
		polygon = kept
	})
	return polygon
}

// clipLine returns the pieces of an open line in r.
func (r rect) clipLine(line []point) [][]point {
	pieces := [][]point{line}
	r.eachSide(func(depth func(point) float64) {
		var kept [][]point
		for _, piece := range pieces {
			for i, p := range piece {
				inside, was := depth(p) >= 0, i > 0 && depth(piece[i-1]) >= 0
				if inside && !was {
					kept = append(kept, nil)
				}
				last := len(kept) - 1
				if i > 0 && inside != was {
					kept[last] = append(kept[last], crossing(piece[i-1], p, depth))
				}
				if inside {
					kept[last] = append(kept[last], p)
				}
			}
		}
		pieces = kept
	})
	return pieces
}
