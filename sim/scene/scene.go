package scene

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/backreach/backreach/reach"
	"github.com/backreach/backreach/sim"
)

// Scene is a picture in world units. It never changes, and is safe for
// concurrent use.
type Scene struct {
	Title   string
	Caption string // the headline of the guarantee; empty without a task
	X, Y    Axis   // frame all that matters; marks may reach beyond them
	View    [2]int // the plotted states
	Equal   bool   // a unit must be equally long on both axes
	Names   []string

	Steps int     // 0 if nothing moves
	Dt    float64 // seconds per step; 0 if the system does not say

	// Layers holds what does not move, bottom layer first.
	Layers []Layer
	// Fleet holds the show's rollouts or, without any, one run along the path.
	// It is nil without a task.
	Fleet *Fleet
	// Inset frames [Scene.Machine], with equal units. It is nil if the machine
	// is drawn in the plot itself.
	Inset *[2]Axis

	show    Show
	task    *reach.Task
	path    *reach.Path
	sets    *reach.Sets
	boxes   []reach.Box
	pose    pose
	body    Body   // nil for a dot
	nominal *Fleet // the path, or the start alone
	onMap   bool
	shadows [][]Point // of each set
}

// Build describes a show. It calls the look's body, which may be slow; the
// scene's methods never do, except for [Scene.NewFleet].
func Build(show Show) *Scene {
	s := &Scene{show: show, Title: show.Look.Title}
	if solution := show.Solution; solution != nil {
		s.task, s.path, s.sets = solution.Task, solution.Path, solution.Sets
		s.Caption = caption(solution, show)
	}
	if c := show.Controller; c != nil {
		s.sets, s.Caption = c.Sets(), "The "+c.Name()+" controller, which has no proof"
	}
	if s.sets != nil {
		s.path = s.sets.Path                // the sets may have refined it
		if len(s.path.Task.Obstacles) > 0 { // otherwise each is just the domain
			s.boxes = sim.SafeBoxes(s.sets)
		}
	}
	if s.path != nil {
		s.task, s.Steps = s.path.Task, len(s.path.Inputs)
	}
	if s.task == nil {
		s.Names = coordinateNames(show)
		return s.With(nil, show.Look.View)
	}

	s.Title = cmp.Or(s.Title, s.task.Name)
	s.Names, s.Dt = s.task.System.States, s.task.System.Dt
	s.pose = findPose(s.task)
	states := [][]float64{middle(s.task.Start)}
	if s.path != nil {
		states = s.path.States
	}
	if s.body = show.Look.Body; s.body == nil {
		s.body = s.defaultBody()
	}
	nominal := &sim.Trajectory{States: states, Safe: true}
	if s.path != nil {
		nominal.Inputs = s.path.Inputs
	}
	s.nominal = s.NewFleet(Vehicle, []*sim.Trajectory{nominal})
	if s.Fleet = s.nominal; len(show.Rollouts) > 0 {
		s.Fleet = s.NewFleet(Vehicle, show.Rollouts)
	}
	return s.With(s.task, show.Look.View)
}

// caption states the guarantee, and whether the rollouts drawn under it are beyond it.
func caption(solution *sim.Solution, show Show) string {
	summary := solution.Summary()
	some := func(is func(*sim.Trajectory) bool) bool { return slices.ContainsFunc(show.Rollouts, is) }
	switch {
	case summary.Level < sim.Certified:
	case some(func(run *sim.Trajectory) bool { return !solution.Sets.Contains(0, run.States[0]) }):
		return summary.Headline + ". Not covered: rollouts here start outside the first set"
	case summary.Level == sim.Proved && some(func(run *sim.Trajectory) bool { return run.OutsideBox }):
		return summary.Headline + ". Not covered: the disturbance shown here is beyond the box"
	case some(func(run *sim.Trajectory) bool { return run.Failure != nil }):
		return summary.Headline + ". Not covered: the rollouts that fail here"
	}
	return summary.Headline
}

// With returns the scene on other axes, or with another task of the same
// system in place of its own. A view that is not valid is chosen afresh.
func (s *Scene) With(task *reach.Task, view [2]int) *Scene {
	t := *s
	if t.task != nil && task != nil {
		t.task = task
	}
	if t.View = view; !validView(view, len(t.Names)) || t.task == nil && view[0] == Time {
		t.View = t.defaultView()
	}
	t.Layers, t.shadows = nil, nil
	if t.sets != nil {
		t.shadows = make([][]Point, t.Steps+1)
		for k := range t.shadows {
			t.shadows[k] = t.Shadow(float64(k), t.sets.At(k))
		}
	}
	shapes := t.shapeLayers()
	t.frame(shapes)
	if t.task != nil {
		t.placeBody()
		t.Layers = t.taskLayers()
	}
	t.Layers = append(t.Layers, shapes...)
	return &t
}

// Task returns the task on display, or nil.
func (s *Scene) Task() *reach.Task { return s.task }

// Sets returns the sets on display, or nil.
func (s *Scene) Sets() *reach.Sets { return s.sets }

// Path returns the path on display, or nil.
func (s *Scene) Path() *reach.Path { return s.path }

// Place returns where a state is plotted at time t, in steps.
func (s *Scene) Place(t float64, state []float64) Point {
	if s.View[0] == Time {
		return Point{t * s.stepLength(), entry(state, s.View[1])}
	}
	return Point{entry(state, s.View[0]), entry(state, s.View[1])}
}

// stepLength is one step on the time axis.
func (s *Scene) stepLength() float64 { return cmp.Or(s.Dt, 1) }

// Trace returns the line through one state for each step.
func (s *Scene) Trace(states [][]float64) []Point {
	points := make([]Point, len(states))
	for k, x := range states {
		points[k] = s.Place(float64(k), x)
	}
	return points
}

// At returns what moves, at time t in steps. It is drawn over [Scene.Layers].
// Between two steps everything moves in straight lines, which is only a picture.
func (s *Scene) At(t float64) []Layer {
	if s.task == nil {
		return nil
	}
	layers := s.Backdrop(t)
	layers = append(layers, Layer{Name: LayerVehicles, Marks: s.Vehicles(s.Fleet, t)})
	return append(layers, s.failures(t)...)
}

func (s *Scene) failures(t float64) []Layer {
	if s.Fleet.Failed(math.Inf(1)) == 0 {
		return nil
	}
	marks := s.Failures(s.Fleet, t)
	return []Layer{{LayerFailures, "Failures", failureKey, marks}}
}

func (s *Scene) defaultView() [2]int {
	switch {
	case s.task == nil:
		return [2]int{0, 1}
	case len(s.Names) == 1:
		return [2]int{Time, 0}
	case s.pose.unit != 0:
		return s.pose.plane
	case s.task.Radius > 0:
		return s.task.Plane
	}
	for _, o := range s.task.Obstacles {
		if states := constrained(o.Shape); len(states) == 2 {
			return [2]int(states)
		}
	}
	return [2]int{0, 1}
}

func coordinateNames(show Show) []string {
	count := 2
	for _, z := range show.Zonotopes {
		count = max(count, len(z.Set.Center))
	}
	for _, p := range show.Points {
		count = max(count, len(p))
	}
	names := make([]string, count)
	for i := range names {
		names[i] = fmt.Sprintf("x%d", i+1)
	}
	return names
}

// entry reads a vector that may have too few dimensions, as if padded with 0.
func entry(v []float64, i int) float64 {
	if i < len(v) {
		return v[i]
	}
	return 0
}

// middle returns a finite point of a box, its centre if it has one.
func middle(b reach.Box) []float64 {
	x := make([]float64, len(b.Lo))
	for i := range x {
		if x[i] = (b.Lo[i] + b.Hi[i]) / 2; !finite(x[i]) {
			x[i] = min(max(0, b.Lo[i]), b.Hi[i])
		}
	}
	return x
}
