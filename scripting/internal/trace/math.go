package trace

import (
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/backreach/backreach/reach/expr"
	"github.com/backreach/backreach/scripting/internal/fault"
	"github.com/backreach/backreach/scripting/internal/guard"
)

type operand = func(int) expr.Ref

const wrapRemedy = "to let an angle wrap, leave it unwrapped and declare periodic = {\"heading\"}; sin and cos take any angle"

// rough lists the functions that are not smooth, each with an alternative.
var rough = map[string]string{
	"abs":   "write math.sqrt(x^2 + 1e-4), with a small constant in the units of x^2",
	"min":   "write (a + b - math.sqrt((a - b)^2 + 1e-4)) / 2; to bound an input, use the task's limits",
	"max":   "write (a + b + math.sqrt((a - b)^2 + 1e-4)) / 2; to bound an input, use the task's limits",
	"floor": "leave the value unrounded; a single step is (1 + math.tanh(x / 0.01)) / 2",
	"ceil":  "leave the value unrounded; a single step is (1 + math.tanh(x / 0.01)) / 2",
	"fmod":  wrapRemedy, "mod": wrapRemedy, "modf": wrapRemedy,
	"frexp": "write math.log(x, 2)", "ldexp": "write x * 2^n",
}

// New prepares a state for tracing, and gives its math library Lua 5.4's
// meanings. Functions are changed in place, so that a script which has kept
// math.sin in a variable gets the new one too.
func New(L *lua.LState, g *guard.Guard, maxNodes int) *Engine {
	e := &Engine{L: L, Guard: g, MaxNodes: maxNodes, meta: L.NewTable(), impure: map[lua.LValue]string{}}
	e.operators()
	e.modernise()
	for _, op := range expr.Functions() {
		e.function(op.String(), func(t *Tracer, arg operand, given int) expr.Ref {
			switch {
			case op.Arity() == 2, op == expr.Atan && given > 1:
				return t.Apply(expr.Atan2, arg(1), arg(2))
			case op == expr.Log && given > 1:
				return t.Div(t.Apply(op, arg(1)), t.Apply(op, arg(2)))
			}
			return t.Apply(op, arg(1))
		})
	}
	e.function("pow", func(t *Tracer, arg operand, _ int) expr.Ref { return t.Pow(arg(1), arg(2)) })
	e.function("rad", func(t *Tracer, arg operand, _ int) expr.Ref { return t.Mul(arg(1), t.Const(math.Pi/180)) })
	e.function("deg", func(t *Tracer, arg operand, _ int) expr.Ref { return t.Mul(arg(1), t.Const(180/math.Pi)) })
	e.function("log10", func(t *Tracer, arg operand, _ int) expr.Ref {
		return t.Div(t.Apply(expr.Log, arg(1)), t.Const(math.Ln10))
	})
	for name, remedy := range rough {
		e.divert("math", name, e.refusal(func() *fault.Error { return fault.New(remedy, smooth+"math.%s of a state or an input is not", name) }))
	}
	for _, name := range []string{"rawequal", "rawget"} {
		e.divert("_G", name, e.refusal(func() *fault.Error { return inspection(name + " tests") }))
	}
	e.divert("string", "format", e.refusal(func() *fault.Error {
		return fault.New("print the states of a path or a rollout instead", "string.format needs a number, but states and inputs have no values while the function is traced")
	}))
	// Code that tells numbers from vectors must take a symbol for a number.
	e.divert("_G", "type", func(L *lua.LState) int { L.Push(lua.LString("number")); return 1 })
	e.divert("_G", "tonumber", func(L *lua.LState) int { L.SetTop(1); return 1 })
	for _, name := range [][2]string{{"math", "random"}, {"os", "clock"}, {"os", "time"}, {"os", "date"}} {
		if fn := e.stock(name[0], name[1]); fn != nil {
			e.impure[fn] = name[0] + "." + name[1]
		}
	}
	return e
}

// stock returns a library's Go function, or nil if the state lacks it.
func (e *Engine) stock(library, name string) *lua.LFunction {
	if table, ok := e.L.GetGlobal(library).(*lua.LTable); ok {
		if fn, ok := table.RawGetString(name).(*lua.LFunction); ok && fn.IsG {
			return fn
		}
	}
	return nil
}

// divert sends the calls of a library function that have a symbol among their arguments elsewhere.
func (e *Engine) divert(library, name string, traced lua.LGFunction) {
	fn := e.stock(library, name)
	if fn == nil {
		return
	}
	plain := fn.GFunction
	fn.GFunction = func(L *lua.LState) int {
		for i := 1; i <= L.GetTop(); i++ {
			if isSymbol(L.Get(i)) {
				return traced(L)
			}
		}
		return plain(L)
	}
}

func (e *Engine) function(name string, f func(t *Tracer, arg operand, given int) expr.Ref) {
	e.divert("math", name, func(L *lua.LState) int {
		given := L.GetTop()
		if L.Get(2) == lua.LNil {
			given = 1
		}
		return e.operate("math."+name, func(t *Tracer, arg operand) expr.Ref { return f(t, arg, given) })(L)
	})
}

func (e *Engine) refusal(failure func() *fault.Error) lua.LGFunction {
	return e.operate("", func(t *Tracer, _ operand) expr.Ref {
		t.refuse(failure())
		return 0
	})
}

func (e *Engine) operators() {
	set := func(event string, f lua.LGFunction) { e.meta.RawSetString(event, e.L.NewFunction(f)) }
	for _, op := range []expr.Op{expr.Add, expr.Sub, expr.Mul, expr.Div, expr.Pow} {
		set("__"+op.String(), e.operate("arithmetic", func(t *Tracer, arg operand) expr.Ref { return t.Apply(op, arg(1), arg(2)) }))
	}
	set("__unm", e.operate("arithmetic", func(t *Tracer, arg operand) expr.Ref { return t.Neg(arg(1)) }))
	set("__mod", e.refusal(func() *fault.Error { return fault.New(wrapRemedy, smooth+"%% of a state or an input is not") }))
	set("__lt", e.refusal(comparison))
	set("__le", e.refusal(comparison))
	const text = "<traced>"
	set("__tostring", func(L *lua.LState) int { L.Push(lua.LString(text)); return 1 })
	set("__concat", func(L *lua.LState) int {
		L.Push(lua.LString(fault.Clip(L.ToStringMeta(L.Get(1)).String()+L.ToStringMeta(L.Get(2)).String(), 1000)))
		return 1
	})
	e.meta.RawSetString("__metatable", lua.LFalse)
}

// modernise mends what gopher-lua silently does otherwise than current Lua.
func (e *Engine) modernise() {
	second := func(name string, f func(a, b float64) float64) {
		fn := e.stock("math", name)
		if fn == nil {
			return
		}
		single := fn.GFunction
		fn.GFunction = func(L *lua.LState) int {
			if L.Get(2) == lua.LNil {
				return single(L)
			}
			L.Push(lua.LNumber(f(float64(L.CheckNumber(1)), float64(L.CheckNumber(2)))))
			return 1
		}
	}
	second("atan", math.Atan2)
	second("log", func(x, base float64) float64 {
		ratio := math.Log(x) / math.Log(base)
		// Exact where it can be, so that math.floor(math.log(1000, 10)) is 3.
		if whole := math.Round(ratio); math.Pow(base, whole) == x {
			return whole
		}
		return ratio
	})
	if library, ok := e.L.GetGlobal("math").(*lua.LTable); ok {
		library.RawSetString("huge", lua.LNumber(math.Inf(1)))
	}
	if library, ok := e.L.GetGlobal("table").(*lua.LTable); ok && library.RawGetString("unpack") == lua.LNil {
		library.RawSetString("unpack", e.L.GetGlobal("unpack"))
	}
}
