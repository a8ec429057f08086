package trace

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/backreach/backreach/reach/expr"
	"github.com/backreach/backreach/reach/interval"
	"github.com/backreach/backreach/scripting/internal/args"
	"github.com/backreach/backreach/scripting/internal/fault"
)

// Dynamics is a Lua function of states and inputs, with its graph.
type Dynamics struct {
	Graph *expr.Graph

	engine         *Engine
	name           string // "flow" or "step"
	fn             *lua.LFunction
	states, inputs *args.Record
}

// probes is the number of points at which graph and function are compared.
const probes = 16

// Dynamics traces fn, and checks the trace around zero.
func (e *Engine) Dynamics(name string, fn *lua.LFunction, states, inputs *args.Record) *Dynamics {
	d := &Dynamics{engine: e, name: name, fn: fn, states: states, inputs: inputs}
	d.Graph, _ = d.trace()
	defer d.hush()()
	// A function that counts its calls compares other numbers each time, long
	// before it acts on the count. The first call may differ: it fills caches.
	second, before := d.trace()
	third, after := d.trace()
	if before != after || !same(d.Graph, second) || !same(d.Graph, third) {
		d.mismatch("it depends on something that changes from call to call",
			"a function must depend on its arguments alone; make a counter or a clock a state")
	}
	d.Compare(slices.Repeat([]float64{-2}, d.Graph.Vars), slices.Repeat([]float64{2}, d.Graph.Vars))
	return d
}

// hush silences print in the extra calls, until its result is called.
func (d *Dynamics) hush() func() {
	turn := d.engine.Guard.Turn()
	quiet := turn.Quiet
	turn.Quiet = true
	return func() { turn.Quiet = quiet }
}

// call returns the function's result for each state.
func (d *Dynamics) call(value func(i int) lua.LValue) args.Value {
	n := len(d.states.Names)
	result := d.engine.Guard.Call1(d.fn, d.states.Make(value), d.inputs.Make(func(i int) lua.LValue { return value(n + i) }))
	return args.Of(d.name, "the result", result)
}

func (d *Dynamics) trace() (graph *expr.Graph, decisions uint64) {
	graph = d.engine.Record(len(d.states.Names)+len(d.inputs.Names), func(t *Tracer) (outputs []expr.Ref) {
		result := d.call(func(i int) lua.LValue { return t.Symbol(t.Var(i)) })
		decisions = t.decisions
		defer Blame(&t.returned)
		if !result.Given() {
			result.Want("a table", "end the function with return {"+strings.Join(d.states.Names, " = ..., ")+" = ...}")
		}
		for _, field := range result.Each("states", d.states.Names) {
			outputs = append(outputs, t.Ref(field))
		}
		return outputs
	})
	return graph, decisions
}

// Blame, when deferred, gives an error without a place this one.
func Blame(place *fault.Error) {
	if r := recover(); r != nil {
		if failure, ok := r.(*fault.Error); ok && failure.Line == 0 {
			failure.At(place.File, place.Line)
		}
		panic(r)
	}
}

// Definition returns the place where a function starts.
func Definition(fn *lua.LFunction) *fault.Error {
	if fn.IsG {
		return &fault.Error{}
	}
	return &fault.Error{File: fn.Proto.SourceName, Line: fn.Proto.LineDefined}
}

func same(a, b *expr.Graph) bool {
	return slices.Equal(a.Nodes, b.Nodes) && slices.Equal(a.Outputs, b.Outputs)
}

func (d *Dynamics) mismatch(why, remedy string) {
	defer Blame(Definition(d.fn))
	fault.Raise(remedy, "the %s function does not match its trace: %s", d.name, why)
}

// Recheck raises an error if the script has since changed a value that the function reads.
func (d *Dynamics) Recheck() {
	defer d.hush()()
	if now, _ := d.trace(); !same(d.Graph, now) {
		fault.Raise("call br.system again after the change, and make the task from the new system",
			"the %s function (line %d) does not match its trace: a value that it reads has changed since br.system", d.name, Definition(d.fn).Line)
	}
}

// Compare runs graph and function at zero, and at the centre, corners and random
// points of a box of states and inputs. Infinite sides count as ±π.
func (d *Dynamics) Compare(lo, hi []float64) {
	defer d.hush()()
	random := rand.New(rand.NewPCG(1, 1))
	point := make([]float64, len(lo))
	d.compareAt(point)
	for probe := range probes {
		for i := range point {
			share := [...]float64{0.5, 0, 1, random.Float64()}[min(probe, 3)]
			if point[i] = lo[i] + share*(hi[i]-lo[i]); math.IsNaN(point[i]) || math.IsInf(point[i], 0) {
				point[i] = math.Pi * (2*share - 1)
			}
		}
		d.compareAt(point)
	}
}

func (d *Dynamics) compareAt(point []float64) {
	in, out := make([]interval.Interval, len(point)), make([]interval.Interval, len(d.Graph.Outputs))
	for i, x := range point {
		in[i] = interval.Point(x)
	}
	if d.Graph.Evaluator().Enclose(in, out) != nil {
		return // undefined here; the solvers report that if they come here
	}
	result := d.call(func(i int) lua.LValue { return lua.LNumber(point[i]) })
	for i, field := range result.Each("states", d.states.Names) {
		// The enclosure's width measures what rounding can do at this very point.
		slack := 1e-9*out[i].Mag() + 1e3*(out[i].Hi-out[i].Lo) + 1e-300
		if got := field.Float(); math.Abs(got-out[i].Mid()) > slack {
			var at []string
			for j, name := range slices.Concat(d.states.Names, d.inputs.Names) {
				at = append(at, name+" = "+args.Short(point[j]))
			}
			d.mismatch(fmt.Sprintf("at %s it gives %s = %v, and the trace %v", strings.Join(at, ", "), d.states.Names[i], got, out[i].Mid()),
				"use only arithmetic and smooth functions of the arguments: no ==, no math.random, no value that changes")
		}
	}
}
