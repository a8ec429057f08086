package module

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/backreach/backreach/reach"
	"github.com/backreach/backreach/scripting/internal/args"
	"github.com/backreach/backreach/scripting/internal/trace"
	"github.com/backreach/backreach/sim/scene"
)

const (
	// freeSchedule is how many steps of a moving obstacle are sampled when the horizon is free.
	freeSchedule = 1000
	maxVertices  = 1000
)

// readObstacles sets the task's obstacles, and the plane of its radius.
func (c call) readObstacles(t *task, all, plane args.Value) {
	states := t.System.States
	if plane.Given() {
		t.Plane = pair(plane, states)
	} else {
		t.Plane = usualPlane(states, t.look.View)
	}
	if !all.Given() {
		return
	}
	for _, v := range all.Limit(c.Obstacles, "obstacles").List() {
		c.guard.Check()
		// A state may be called name or radius; it then keeps that key for itself.
		field := func(key string) args.Value {
			if slices.Contains(states, key) {
				return v.Field(key).With(lua.LNil)
			}
			return v.Field(key)
		}
		o := reach.Obstacle{Name: field("name").Text("")}
		switch {
		case field("center").Given() || field("radius").Given():
			if !v.Field("center").Given() {
				v.Field("center").Want("a point", "write a circle as {center = {x = 2, y = 3}, radius = 0.5}")
			}
			v.Only("fields", []string{"center", "radius", "move", "name"})
			within, center := planePoint(v.Field("center"), states, t.Plane)
			o.Shape = reach.Circle{Plane: within, Center: center, Radius: v.Field("radius").Positive()}
		case field("vertices").Given():
			v.Only("fields", []string{"vertices", "move", "name"})
			o.Shape = polygon(v.Field("vertices"), states, t.Plane)
		default:
			sides := v.Some("fields", slices.Concat(states, []string{"center", "radius", "vertices", "move", "name"}))
			if !slices.ContainsFunc(sides[:len(states)], args.Value.Given) {
				v.Fail("give it a range, as in {"+states[0]+" = {1, 2}}, or delete it", " has no shape, so it would fill the whole domain")
			}
			o.Shape = box(sides[:len(states)], args.Value.Range)
		}
		if move := field("move"); move.Given() {
			o.Motion = c.schedule(move.Function("function(t)"), t.Task)
		}
		t.Obstacles = append(t.Obstacles, o)
	}
}

// usualPlane guesses the two states that are a position.
func usualPlane(states []string, view [2]int) [2]int {
	for _, second := range []string{"y", "z"} {
		if i, j := slices.Index(states, "x"), slices.Index(states, second); i >= 0 && j >= 0 {
			return [2]int{i, j}
		}
	}
	if view[0] != scene.Time && view != [2]int{} {
		return view
	}
	return [2]int{0, min(1, len(states)-1)}
}

// planePoint reads {x = 1, y = 2}, or {1, 2} in the task's plane.
func planePoint(v args.Value, states []string, usual [2]int) (plane [2]int, point [2]float64) {
	const remedy = "give a point by two states: {x = 2, y = 3}"
	table, ok := v.Lua.(*lua.LTable)
	if !ok {
		v.Want("a point", remedy)
	}
	var axes []int
	var numbers []float64
	if table.Len() > 0 {
		axes, numbers = usual[:], v.Numbers()
	} else {
		for i, field := range v.Some("states", states) {
			if field.Given() {
				axes, numbers = append(axes, i), append(numbers, field.Number())
			}
		}
	}
	if len(numbers) != 2 || len(states) < 2 {
		v.Fail(remedy, " has %s, want 2 of a system with 2 states or more", counted(len(numbers), "coordinate"))
	}
	if axes[0] == usual[1] && axes[1] == usual[0] {
		return usual, [2]float64{numbers[1], numbers[0]}
	}
	return [2]int(axes), [2]float64(numbers)
}

func polygon(v args.Value, states []string, usual [2]int) (p reach.Polygon) {
	vertices := v.List()
	if len(vertices) < 3 || len(vertices) > maxVertices {
		v.Fail("list the corners in order round the polygon", " has %s, want 3 to %d", counted(len(vertices), "point"), maxVertices)
	}
	for i, vertex := range vertices {
		plane, point := planePoint(vertex, states, usual)
		if i > 0 && plane != p.Plane {
			vertex.Fail("give every vertex by the same two states", " is in another plane than the first vertex")
		}
		p.Plane, p.Vertices = plane, append(p.Vertices, point)
	}
	return p
}

// schedule samples move(t, k), which returns how far the obstacle is from where it was given.
func (c call) schedule(move *lua.LFunction, t *reach.Task) [][]float64 {
	steps := t.Steps
	if steps == 0 {
		steps = min(freeSchedule, c.Steps)
	}
	defer trace.Blame(trace.Definition(move))
	motion := make([][]float64, steps+1)
	for k := range motion {
		time := float64(k) * t.System.Dt
		offset := args.Of("move("+args.Short(time)+")", "the result", c.guard.Call1(move, lua.LNumber(time), lua.LNumber(k)))
		motion[k] = args.Vector(offset.Some("states", t.System.States), args.Value.Number)
	}
	return motion
}
