package scene

import (
	"math"
	"slices"

	"github.com/backreach/backreach/sim"
)

// Fleet is a group of trajectories in one colour. It serves the scene that
// made it, and every scene that [Scene.With] derives from that one.
type Fleet struct {
	Color Color
	Runs  []*sim.Trajectory
	// Err is why the body could not be drawn. Dots then stand in for it.
	Err error

	// poses holds a slow body's shapes by run and step; nil for a fast one.
	poses [][][]Shape
}

// maxPoses bounds the calls to a slow body for one fleet; later runs get dots.
const maxPoses = 3000

// NewFleet prepares trajectories for drawing. A body that is not traced may
// be slow, so it is called here, once for each step, and never in a frame.
func (s *Scene) NewFleet(color Color, runs []*sim.Trajectory) *Fleet {
	f := &Fleet{Color: color, Runs: runs}
	switch s.body.(type) {
	case nil, *TracedBody, car, disc:
		return f
	}
	f.poses = [][][]Shape{}
	if s.nominal != nil && s.nominal.Err != nil {
		return f
	}
	for calls := 0; len(f.poses) < len(runs) && calls < maxPoses; {
		var poses [][]Shape
		for _, x := range runs[len(f.poses)].States {
			shapes, err := s.body.Shapes(x)
			if f.Err = err; err != nil {
				return f
			}
			poses, calls = append(poses, shapes[:min(len(shapes), MaxShapes)]), calls+1
		}
		f.poses = append(f.poses, poses)
	}
	return f
}

// end returns the step at which a run stops being drawn: its first failure.
func end(run *sim.Trajectory) int {
	if run.Failure != nil {
		return min(run.Failure.Step, len(run.States)-1)
	}
	return len(run.States) - 1
}

// Failed counts the runs that have failed by time t, in steps.
func (f *Fleet) Failed(t float64) (count int) {
	for _, run := range f.Runs {
		if run.Failure != nil && float64(end(run)) <= t {
			count++
		}
	}
	return count
}

// Trails returns each run's line, up to its first failure.
func (s *Scene) Trails(f *Fleet) []Mark {
	key := Mark{Form: Trace, Stroke: f.Color.Solid(), Width: 2.2}
	if count := float64(len(f.Runs)); count > 4 {
		key.Stroke.Alpha, key.Width = min(0.8, 3/math.Sqrt(count)), 1
	}
	marks := make([]Mark, len(f.Runs))
	for i, run := range f.Runs {
		marks[i] = key.through(s.Trace(run.States[:end(run)+1])...)
	}
	return marks
}

// Failures returns a cross wherever a run has failed by time t.
func (s *Scene) Failures(f *Fleet, t float64) []Mark {
	cross := failureKey
	if f.Color != Vehicle {
		cross.Stroke = f.Color.Solid()
	}
	for _, run := range f.Runs {
		if k := end(run); run.Failure != nil && float64(k) <= t {
			cross.Points = append(cross.Points, s.failurePoint(run.States, k))
		}
	}
	if cross.Points == nil {
		return nil
	}
	halo := cross // keeps it clear on a wall
	halo.Stroke, halo.Width, halo.Size = Paper.Solid(), cross.Width+2, cross.Size+0.8
	return []Mark{halo, cross}
}

// failurePoint is where state k is plotted or, if a step out of the domain took
// it beyond the frame, where that step crossed the domain's edge.
func (s *Scene) failurePoint(states [][]float64, k int) Point {
	share, at := 1.0, s.Place(float64(k), states[k])
	for axis, frame := range [2]Axis{s.X, s.Y} {
		i := s.View[axis]
		if k == 0 || i == Time || s.period(axis) > 0 || frame.Lo <= at[axis] && at[axis] <= frame.Hi {
			continue
		}
		if edge := min(max(at[axis], s.task.Domain.Lo[i]), s.task.Domain.Hi[i]); edge != at[axis] {
			share = min(share, (edge-states[k-1][i])/(at[axis]-states[k-1][i]))
		}
	}
	if !(share >= 0 && share < 1) {
		return at
	}
	t := float64(k-1) + share
	return s.Place(t, Between(states, t))
}

// Vehicles returns the fleet at time t. The first few runs are drawn whole and
// on top, and the others as ghosts, since a crowd of solid bodies is a blot. In
// a fleet of several, a vehicle is gone once it has failed.
func (s *Scene) Vehicles(f *Fleet, t float64) []Mark {
	solid := max(1, len(f.Runs)/16)
	if len(f.Runs) <= 8 {
		solid = len(f.Runs)
	}
	marks := make([]Mark, 0, len(f.Runs)+8*solid)
	for i, run := range slices.Backward(f.Runs) {
		if len(f.Runs) == 1 || run.Failure == nil || t <= float64(end(run)) {
			marks = append(marks, s.vehicle(f, i, t, i >= solid)...)
		}
	}
	return marks
}

// silhouette keeps the shapes in the vehicle's own colour, if there are any.
func silhouette(shapes []Shape) []Shape {
	own := make([]Shape, 0, 1)
	for _, s := range shapes {
		if s.Color == "" || s.Color == Vehicle {
			own = append(own, s)
		}
	}
	if len(own) == 0 {
		return shapes
	}
	return own
}

func (s *Scene) vehicle(f *Fleet, i int, t float64, ghost bool) (marks []Mark) {
	t = min(t, float64(end(f.Runs[i])))
	at := s.Place(t, Between(f.Runs[i].States, t))
	if s.onMap && ghost {
		marks = shapeMarks(silhouette(s.shapes(f, i, t)), f.Color)
		for j := range marks {
			m := &marks[j]
			m.Fill.Alpha, m.Stroke = 0.16*m.Fill.Alpha, f.Color.Faded(0.75)
		}
	} else if s.onMap {
		marks = shapeMarks(s.shapes(f, i, t), f.Color)
	}
	switch {
	case len(marks) > 0:
	case ghost:
		marks = []Mark{{Form: Dots, Points: []Point{at}, Fill: f.Color.Faded(0.8), Size: 3.5}}
	default:
		marks = []Mark{{Form: Dots, Points: []Point{at}, Fill: f.Color.Solid(), Stroke: Black.Faded(0.9), Width: 1.3, Size: 5}}
	}
	if i == 0 && s.task.Radius > 0 && s.plots(s.task.Plane) {
		marks = append(marks, Mark{Points: circle(at, s.task.Radius, 40), Stroke: Ink.Faded(0.7), Width: 1})
	}
	return marks
}

// Machine returns the machines at time t for [Scene.Inset]: a few of the fleet
// faintly, under its first.
func (s *Scene) Machine(f *Fleet, t float64) (marks []Mark) {
	for i := min(len(f.Runs), 8) - 1; i >= 0; i-- {
		for _, m := range shapeMarks(s.shapes(f, i, min(t, float64(end(f.Runs[i])))), f.Color) {
			if i > 0 {
				m.Fill.Alpha, m.Stroke.Alpha = 0.15*m.Fill.Alpha, 0.15*m.Stroke.Alpha
			}
			marks = append(marks, m)
		}
	}
	return marks
}

// shapes returns run i's body at time t, or nil if there is none.
func (s *Scene) shapes(f *Fleet, i int, t float64) []Shape {
	if s.body == nil {
		return nil
	}
	if f.poses == nil {
		shapes, _ := s.body.Shapes(Between(f.Runs[i].States, t)) // fails only on a state of another system
		return shapes
	}
	if i >= len(f.poses) {
		return nil
	}
	k, next, share := around(len(f.poses[i]), t)
	from, to := f.poses[i][k], f.poses[i][next]
	if len(from) != len(to) {
		return from
	}
	shapes := make([]Shape, len(from))
	for j, shape := range from {
		if shape.Kind == to[j].Kind && len(shape.Numbers) == len(to[j].Numbers) {
			shape.Numbers = mix(shape.Numbers, to[j].Numbers, share)
		}
		shapes[j] = shape
	}
	return shapes
}

// placeBody decides whether the body goes in the plot: it does if, all along
// the path, it stays with the plotted point.
func (s *Scene) placeBody() {
	s.onMap, s.Inset = false, nil
	switch body := s.body.(type) {
	case car:
		s.onMap = s.View == body.plane
	case disc:
		s.onMap = s.View == body.plane
	case nil:
	default:
		var all []Mark
		s.onMap = s.View[0] != Time
		for k, state := range s.nominal.Runs[0].States {
			marks := shapeMarks(s.shapes(s.nominal, 0, float64(k)), Vehicle)
			all = append(all, marks...)
			s.onMap = s.onMap && follows(marks, s.Place(0, state))
		}
		if s.onMap = s.onMap && s.moves(); !s.onMap && len(all) > 0 {
			x, y := bounds(all)
			s.Inset = &[2]Axis{x.padded(0.08), y.padded(0.08)}
		}
	}
	s.Equal = s.onMap || s.pose.unit != 0 && s.plots(s.pose.plane) || s.task.Radius > 0 && s.plots(s.task.Plane)
	for _, o := range s.task.Obstacles {
		if points, plane := outline(o.Shape); points != nil && s.plots(plane) {
			s.Equal = true
		}
	}
}

// follows reports whether some mark lies at p.
func follows(marks []Mark, p Point) bool {
	for i := range marks {
		x, y := bounds(marks[i : i+1])
		if pad := max(x.Hi-x.Lo, y.Hi-y.Lo) / 2; p[0] >= x.Lo-pad && p[0] <= x.Hi+pad && p[1] >= y.Lo-pad && p[1] <= y.Hi+pad {
			return true
		}
	}
	return false
}

// moves reports whether shifting each plotted state shifts the body alike. A
// large drawing can cover the plotted point by chance; it cannot do this.
func (s *Scene) moves() bool {
	body, traced := s.body.(*TracedBody)
	if !traced {
		return true
	}
	state := s.nominal.Runs[0].States[0]
	before, _ := body.Shapes(state)
	was := shapeMarks(before, Vehicle)
	for axis, frame := range [2]Axis{s.X, s.Y} {
		moved, by := append([]float64(nil), state...), (frame.Hi-frame.Lo)/100
		moved[s.View[axis]] += by
		after, _ := body.Shapes(moved)
		now, found := shapeMarks(after, Vehicle), false
		for i := range min(len(was), len(now)) {
			for j := range min(len(was[i].Points), len(now[i].Points)) {
				p, q := was[i].Points[j], now[i].Points[j]
				found = found || math.Abs(q[axis]-p[axis]-by) < 1e-6*by && math.Abs(q[1-axis]-p[1-axis]) < 1e-6*by
			}
		}
		if !found {
			return false
		}
	}
	return true
}
