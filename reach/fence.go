package reach

import (
	"math"
	"slices"
)

// sweep is a box of half-widths radius that moves in a straight line, seen
// from an obstacle at rest.
type sweep struct {
	from, to, radius []float64
	plane            [2]int // of the vehicle's body
	round, moving    bool   // whether the body has a radius, and whether from ≠ to
}

// from2 returns the direction from a point of the plane to the nearest part of the sweep.
func (s *sweep) from2(plane [2]int, p [2]float64) direction {
	i, j := plane[0], plane[1]
	near := nearestOn([2]float64{s.from[i], s.from[j]}, [2]float64{s.to[i], s.to[j]}, p)
	toCenter := direction{plane, [2]float64{near[0] - p[0], near[1] - p[1]}}
	if s.radius == nil {
		return toCenter
	}
	toEdge := toCenter
	for a, state := range plane {
		toEdge.normal[a] -= min(s.radius[state], max(-s.radius[state], toCenter.normal[a]))
	}
	if toEdge.normal == [2]float64{} {
		return toCenter
	}
	return toEdge
}

// Fence is a half-space that keeps the vehicle off one obstacle: the states
// with Normal[0]·x[Axes[0]] + Normal[1]·x[Axes[1]] above an offset. Lengths
// along the normal are in shares of the task's widths.
type Fence struct {
	Axes   [2]int
	Normal [2]float64
	// Offset holds at step k, and NextOffset at step k + 1.
	Offset, NextOffset float64
	// Gap is the least room to the fence, negative where it is crossed.
	Gap float64
}

// Fence returns the roomiest fence between obstacle j and a box of half-widths
// radius (nil for a point) around from, at step k. Unless to is nil, the box
// moves straight on to reach it at step k + 1. It is a guide for solvers, with
// no care for rounding: [Task.Blocker] decides.
func (t *Task) Fence(k, j int, from, to, radius []float64) Fence {
	o := &t.Obstacles[j]
	s := &sweep{from: from, to: to, radius: radius, plane: t.plane(), round: t.Radius > 0, moving: to != nil}
	next := k + 1
	if to == nil {
		to, s.to, next = from, from, k
	}
	if len(o.Motion) > 0 || len(t.System.Periods) > 0 {
		s.from, s.to = slices.Clone(from), slices.Clone(to)
		for i := range from {
			turns := t.turns(o, i, from[i]-o.Offset(k, i))
			s.from[i] -= o.Offset(k, i) + turns
			s.to[i] -= o.Offset(next, i) + turns
		}
	}
	best := Fence{Gap: math.Inf(-1)}
	o.Shape.directions(s, func(d direction) {
		a, b := d.normal[0]*t.width(d.axes[0]), d.normal[1]*t.width(d.axes[1])
		length := math.Sqrt(a*a + b*b)
		if !(length > 0) {
			return
		}
		edge := t.support(o.Shape, d)
		first, second := d.dot(s.from)-edge, d.dot(s.to)-edge
		gap := min(first, second)
		if radius != nil {
			gap -= math.Abs(d.normal[0])*radius[d.axes[0]] + math.Abs(d.normal[1])*radius[d.axes[1]]
		}
		if gap/length > best.Gap {
			best = Fence{d.axes, [2]float64{d.normal[0] / length, d.normal[1] / length},
				(d.dot(from) - first) / length, (d.dot(to) - second) / length, gap / length}
		}
	})
	return best
}
