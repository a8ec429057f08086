// Package trace records what a Lua function computes, by calling it with symbols
// in place of numbers.
//
// A graph that differs from its function would certify the wrong machine. So
// while the function runs, the tracer watches every instruction, and refuses
// each use of a symbol that is not arithmetic: a comparison, even ==, which Lua
// would answer silently; an index; the bound of a loop. The refusal stands even
// if the function catches it. Afterwards [Dynamics] compares graph and function.
package trace

import (
	"math"
	"path/filepath"
	"strconv"

	lua "github.com/yuin/gopher-lua"

	"github.com/backreach/backreach/reach/expr"
	"github.com/backreach/backreach/scripting/internal/args"
	"github.com/backreach/backreach/scripting/internal/fault"
	"github.com/backreach/backreach/scripting/internal/guard"
)

// Engine traces functions of one Lua state.
type Engine struct {
	L        *lua.LState
	Guard    *guard.Guard
	MaxNodes int

	meta   *lua.LTable
	impure map[lua.LValue]string // functions whose results change by themselves
	active *Tracer
}

// Tracer is one recording.
type Tracer struct {
	*expr.Builder

	engine  *Engine
	failure *fault.Error
	// decisions is a hash of the plain numbers that the function compared.
	decisions uint64
	// returned is the place of the last return statement.
	returned fault.Error
}

type symbol struct {
	tracer *Tracer
	ref    expr.Ref
}

func (symbol) Kind() string { return "a traced value" }

func isSymbol(v lua.LValue) bool {
	data, ok := v.(*lua.LUserData)
	if ok {
		_, ok = data.Value.(symbol)
	}
	return ok
}

// Record traces what f does with the tracer's symbols, and returns the graph of its result.
func (e *Engine) Record(vars int, f func(*Tracer) []expr.Ref) *expr.Graph {
	t := &Tracer{Builder: expr.NewBuilder(vars), engine: e}
	turn := e.Guard.Turn()
	defer func(active *Tracer, watch func(guard.Instruction)) { e.active, turn.Watch = active, watch }(e.active, turn.Watch)
	e.active, turn.Watch = t, t.watch
	outputs := f(t)
	if t.failure != nil {
		panic(t.failure)
	}
	return t.Graph(outputs...)
}

// Symbol returns the Lua value of a node.
func (t *Tracer) Symbol(ref expr.Ref) lua.LValue {
	if t.Len() > t.engine.MaxNodes {
		t.refuse(t.engine.TooLarge())
	}
	return &lua.LUserData{Value: symbol{t, ref}, Metatable: t.engine.meta, Env: t.engine.L.Env}
}

// TooLarge returns the error for a graph over the limit.
func (e *Engine) TooLarge() *fault.Error {
	return fault.New(fault.Flag("shorten the loops in the function", "graph"), "the expression graph is over its limit of %d operations", e.MaxNodes)
}

// Ref returns the node of a symbol or a finite number.
func (t *Tracer) Ref(v args.Value) expr.Ref {
	s, ok := args.Is[symbol](v)
	if !ok {
		return t.Const(v.Number())
	}
	if s.tracer != t {
		t.refuse(stale())
	}
	return s.ref
}

func stale() *fault.Error {
	return fault.New("a function must depend on its arguments alone; make whatever it should remember a state",
		"the function does not match its trace: this value was kept from an earlier call of it")
}

// refuse raises an error that fails the trace even if the function catches it.
func (t *Tracer) refuse(failure *fault.Error) {
	if t.failure == nil {
		t.failure = failure
	}
	panic(failure)
}

// operate runs an operation of the script on symbols, and pushes the result.
func (e *Engine) operate(name string, f func(t *Tracer, arg func(int) expr.Ref) expr.Ref) lua.LGFunction {
	return e.Guard.Func(func(L *lua.LState) int {
		t := e.active
		if t == nil {
			panic(stale())
		}
		file, line := e.Guard.Where(L)
		// Only the base name, since the graph travels in result files.
		t.Where = filepath.Base(file) + ":" + strconv.Itoa(line)
		L.Push(t.Symbol(f(t, func(i int) expr.Ref { return t.Ref(args.Of(name, "operand "+strconv.Itoa(i), L.Get(i))) })))
		return 1
	})
}

const (
	smooth       = "dynamics must be smooth, but "
	switchRemedy = "blend the two cases: with w = (1 + math.tanh(x / 0.01)) / 2, w*a + (1 - w)*b is a for x > 0 and b for x < 0"
)

func comparison() *fault.Error {
	return fault.New(switchRemedy, smooth+"this line compares a value that depends on a state or an input")
}

func inspection(how string) *fault.Error {
	return fault.New("dynamics must be smooth; "+switchRemedy,
		"the function does not match its trace: %s a value that depends on a state or an input", how)
}

// watch refuses what metamethods cannot see.
func (t *Tracer) watch(in guard.Instruction) {
	switch op := in.Op(); op {
	case lua.OP_EQ, lua.OP_LT, lua.OP_LE:
		a, b := in.B(), in.C()
		x, plainA := a.(lua.LNumber)
		y, plainB := b.(lua.LNumber)
		switch numbers := (plainA || isSymbol(a)) && (plainB || isSymbol(b)); {
		case plainA && plainB:
			const prime = 1099511628211
			t.decisions = (t.decisions*prime+math.Float64bits(float64(x))>>11)*prime + math.Float64bits(float64(y))>>11
		case numbers && op == lua.OP_EQ:
			t.refuse(inspection("== or ~= tests"))
		case numbers:
			t.refuse(comparison())
		}
	case lua.OP_ADD, lua.OP_SUB, lua.OP_MUL, lua.OP_DIV, lua.OP_POW:
		// The metamethod would see the nil, but not the variable that it came from.
		if isSymbol(in.B()) || isSymbol(in.C()) {
			if failure := t.engine.Guard.BlameNil(in, "attempt to perform arithmetic on nil"); failure != nil {
				panic(failure)
			}
		}
	case lua.OP_GETTABLE:
		if in.B().Type() != lua.LTFunction { // sin[x] fails by itself, with a better message
			t.index(in.C())
		}
	case lua.OP_SETTABLE:
		t.index(in.B())
	case lua.OP_FORPREP:
		if isSymbol(in.Register(0)) || isSymbol(in.Register(1)) || isSymbol(in.Register(2)) {
			t.refuse(fault.New("loop a fixed number of times", smooth+"the length of this loop depends on a state or an input"))
		}
	case lua.OP_CALL, lua.OP_TAILCALL:
		if name := t.engine.impure[in.Register(0)]; name != "" {
			t.refuse(fault.New("put noise in the task's disturbance or in br.disturbance.custom, and make time a state",
				"the function does not match its trace: %s gives another value at each call", name))
		}
	case lua.OP_RETURN:
		t.returned.At(t.engine.Guard.Where(in.L))
	}
}

func (t *Tracer) index(key lua.LValue) {
	if isSymbol(key) {
		t.refuse(fault.New("fit the table with a polynomial or a sum of tanh terms", smooth+"this line indexes a table by a state or an input"))
	}
}
