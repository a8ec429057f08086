package scene

import (
	"math"
	"slices"

	"github.com/backreach/backreach/reach"
)

func (s *Scene) obstacleLayer() Layer {
	layer := Layer{Name: LayerObstacles, Label: "Obstacles", Key: wallKey}
	for i, o := range s.task.Obstacles {
		if len(o.Motion) == 0 || s.View[0] == Time {
			layer.Marks = append(layer.Marks, s.Obstacle(i, 0)...)
		} else if route := s.route(i); route != nil {
			layer.Marks = append(layer.Marks, Mark{Form: Trace, Points: route, Stroke: Wall.Faded(0.5), Width: 1.2, Dashed: true})
		}
	}
	solid := func(m Mark) bool { return m.Fill != partialKey.Fill }
	if marks := slices.Concat(layer.Marks, s.traffic(0)); len(marks) > 0 && !slices.ContainsFunc(marks, solid) {
		layer.Label, layer.Key = "Obstacles' shadow", partialKey
	}
	return layer
}

// route returns the line along which a moving obstacle's middle goes.
func (s *Scene) route(i int) (points []Point) {
	o := s.task.Obstacles[i]
	hull := s.hull(o.Shape)
	if !finite(hull.Hi[s.View[0]]-hull.Lo[s.View[0]]) || !finite(hull.Hi[s.View[1]]-hull.Lo[s.View[1]]) {
		return nil
	}
	return shifted(s.Trace(o.Motion[:min(len(o.Motion), s.horizon()+1)]), s.Place(0, middle(hull)))
}

// traffic returns the moving obstacles at time t.
func (s *Scene) traffic(t float64) (marks []Mark) {
	for i, o := range s.task.Obstacles {
		if len(o.Motion) > 0 && s.View[0] != Time {
			marks = append(marks, s.Obstacle(i, t)...)
		}
	}
	return marks
}

// Obstacle returns the task's obstacle i at time t, in steps. It has no marks
// if it depends on neither of the plotted states.
func (s *Scene) Obstacle(i int, t float64) []Mark {
	o := s.task.Obstacles[i]
	hull := s.hull(o.Shape)
	key, plotted := wallKey, false
	for _, state := range constrained(o.Shape) {
		if slices.Contains(s.View[:], state) {
			plotted = true
		} else if len(o.Motion) > 0 || hull.Lo[state] > s.task.Domain.Lo[state] || hull.Hi[state] < s.task.Domain.Hi[state] {
			key = partialKey
		}
	}
	if !plotted {
		return nil
	}
	points, plane := outline(o.Shape)
	switch {
	case s.View[0] == Time && len(o.Motion) > 0:
		return s.repeated(key.through(s.band(hull, o.Motion)...))
	case points == nil || !s.plots(plane):
		if points != nil {
			key = partialKey
		}
		points = s.Region(hull, math.Inf(-1), math.Inf(1))
	case plane != s.View:
		for j, p := range points {
			points[j] = Point{p[1], p[0]}
		}
	}
	if len(o.Motion) > 0 {
		points = shifted(points, s.Place(0, Between(o.Motion, t)))
	}
	if key.Width == 0 { // so that a wall thinner than a pixel is still seen
		key.Stroke, key.Width = key.Fill, 1
	}
	return s.repeated(key.through(points...))
}

// band returns what a moving box sweeps on a time axis.
func (s *Scene) band(box reach.Box, motion [][]float64) []Point {
	side := s.Region(box, 0, 0)
	offsets := make([]Point, s.horizon()+1)
	for k := range offsets {
		offsets[k] = s.Place(float64(k), Between(motion, float64(k)))
	}
	upper := shifted(offsets, side[2])
	slices.Reverse(upper)
	return append(shifted(offsets, side[0]), upper...)
}
