package module

import (
	"fmt"
	"math"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/backreach/backreach/reach"
	"github.com/backreach/backreach/scripting/internal/args"
	"github.com/backreach/backreach/scripting/internal/fault"
	"github.com/backreach/backreach/scripting/internal/trace"
	"github.com/backreach/backreach/sim/scene"
)

// playbackDt is the dt of a system given by its step, if it names none.
const playbackDt = 0.1

type system struct {
	identity
	*reach.System
	states, inputs *args.Record
	dynamics       *trace.Dynamics // nil if it came from a file
	draw           *lua.LFunction
	view           [2]int
}

func (*system) Kind() string { return "a system" }

func (s *system) String() string {
	return fmt.Sprintf("system: states %s; inputs %s; dt %g", strings.Join(s.States, ", "), strings.Join(s.Inputs, ", "), s.Dt)
}

func (s *system) class() class {
	return class{fields{"states": names(s.States), "inputs": names(s.Inputs), "dt": number(s.Dt)}, methods{
		"step": func(c call) []lua.LValue {
			x := args.Vector(c.arg(1, "the state").Each("states", s.States), args.Value.Number)
			u := args.Vector(c.arg(2, "the input").Each("inputs", s.Inputs), args.Value.Number)
			return one(s.states.Of(s.Step(x, u)))
		},
	}}
}

func (m *Module) system(s *reach.System) *system {
	return &system{System: s,
		states: args.NewRecord(m.L, m.guard, "states", s.States, s.Inputs),
		inputs: args.NewRecord(m.L, m.guard, "inputs", s.Inputs, s.States)}
}

// recheck raises an error if the dynamics no longer are what was traced.
func (s *system) recheck() {
	if s.dynamics != nil {
		s.dynamics.Recheck()
	}
}

func newSystem(c call) []lua.LValue {
	spec := c.arg(1, "the system").Options("states", "inputs", "flow", "step", "dt", "method", "periodic", "draw", "view")
	c.atMost(1)
	states := c.nameList(spec.Field("states"), nil)
	s := c.system(&reach.System{States: states, Inputs: c.nameList(spec.Field("inputs"), states), Dt: playbackDt})
	flow, step, dt, method := spec.Field("flow"), spec.Field("step"), spec.Field("dt"), spec.Field("method")
	switch {
	case flow.Given() == step.Given():
		spec.Fail("give flow for the time derivatives, or step for the next state", " needs exactly one of flow and step")
	case flow.Given() && !dt.Given():
		dt.Want("a number", "a flow needs the time of one step, such as dt = 0.05")
	case step.Given() && method.Given():
		method.Fail("leave it out, or give a flow", " says how to integrate a flow, but this system has a step")
	case dt.Given():
		s.Dt = dt.Positive()
	}
	s.Periods = periods(spec.Field("periodic"), s.System)
	s.view = view(spec.Field("view"), states, s.view)
	if draw := spec.Field("draw"); draw.Given() {
		s.draw = draw.Function(drawSignature)
	}
	if step.Given() {
		s.dynamics = c.tracer.Dynamics("step", step.Function("function(s, u)"), s.states, s.inputs)
		s.Next = s.dynamics.Graph
	} else {
		integrate := reach.RK4
		if method.Choice("rk4", "euler") == "euler" {
			integrate = reach.Euler
		}
		s.dynamics = c.tracer.Dynamics("flow", flow.Function("function(s, u)"), s.states, s.inputs)
		s.Next = integrate(s.dynamics.Graph, s.Dt)
	}
	if len(s.Next.Nodes) > c.Graph {
		panic(c.tracer.TooLarge())
	}
	c.check(s.Validate())
	return one(c.wrap(s))
}

const drawSignature = "function(g, s)"

func (c call) nameList(v args.Value, taken []string) (all []string) {
	const remedy = `list their names in quotes: {"a", "b"}`
	if !v.IsTable() {
		v.Want("a list of names", remedy)
	}
	for _, item := range v.Limit(c.States, "states").List() {
		if name := item.Name(); slices.Contains(all, name) || slices.Contains(taken, name) {
			item.Fail("give every state and input a name of its own", ": the name %q is used twice", fault.Clip(name, 60))
		}
		all = append(all, item.Name())
	}
	if all == nil {
		v.Fail(remedy, " is empty, want at least one name")
	}
	return all
}

// periods reads {"heading"} or {heading = 360}, and adds it to the system's own.
func periods(v args.Value, s *reach.System) []float64 {
	if !v.Given() {
		return s.Periods
	}
	if !v.IsTable() {
		v.Want("a list of states", `write periodic = {"heading"}, or {heading = 360} for degrees`)
	}
	all := make([]float64, len(s.States))
	copy(all, s.Periods)
	for key, item := range v.Pairs() {
		if _, named := key.(lua.LString); named {
			all[v.With(key).Index("states", s.States)] = item.Positive()
		} else {
			all[item.Index("states", s.States)] = 2 * math.Pi
		}
	}
	return all
}

// pair reads the names of two different axes, as indices.
func pair(v args.Value, axes []string) [2]int {
	const remedy = `name two states: {"x", "y"}`
	if !v.IsTable() {
		v.Want("a list of two states", remedy)
	}
	items := v.List()
	if len(items) != 2 || items[0].Lua == items[1].Lua {
		v.Fail(remedy, " must name two different states")
	}
	return [2]int{items[0].Index("states", axes), items[1].Index("states", axes)}
}

// view reads the two plotted states. The first may be "time".
func view(v args.Value, states []string, otherwise [2]int) [2]int {
	if !v.Given() {
		return otherwise
	}
	axes := pair(v, slices.Concat(states, []string{"time"}))
	if axes[1] == len(states) {
		v.Fail(`put "time" first`, " has time on the vertical axis")
	}
	if axes[0] == len(states) {
		axes[0] = scene.Time
	}
	return axes
}
