package args

import (
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/backreach/backreach/scripting/internal/fault"
	"github.com/backreach/backreach/scripting/internal/guard"
)

// Record makes the tables in which scripts get states or inputs. Reading a name
// that is not there is an error rather than nil.
type Record struct {
	Names []string

	L    *lua.LState
	meta *lua.LTable
}

// NewRecord returns a maker of tables with these names, which are "states" or
// "inputs". The others are the names of the other kind.
func NewRecord(L *lua.LState, g *guard.Guard, plural string, names, others []string) *Record {
	meta := L.NewTable()
	meta.RawSetString("__index", L.NewFunction(g.Func(func(L *lua.LState) int {
		if name, ok := L.Get(2).(lua.LString); ok {
			remedy := fault.Suggest(string(name), plural, names)
			if slices.Contains(others, string(name)) {
				remedy = "in function(s, u), read states from s and inputs from u; " + remedy
			}
			fault.Raise(remedy, "there is no %s %q", strings.TrimSuffix(plural, "s"), fault.Clip(string(name), 60))
		}
		panic(fault.New(fault.Suggest("", plural, names), "%s are keyed by name, not by %s", plural, Describe(L.Get(2))))
	})))
	meta.RawSetString("__tostring", L.NewFunction(func(L *lua.LState) int {
		parts := make([]string, len(names))
		for i, name := range names {
			parts[i] = name + " = " + strings.TrimPrefix(Describe(L.CheckTable(1).RawGetString(name)), "the number ")
		}
		L.Push(lua.LString("{" + strings.Join(parts, ", ") + "}"))
		return 1
	}))
	return &Record{names, L, meta}
}

// Make returns a table with the value for each index.
func (r *Record) Make(value func(i int) lua.LValue) *lua.LTable {
	table := r.L.CreateTable(0, len(r.Names))
	for i, name := range r.Names {
		table.RawSetString(name, value(i))
	}
	table.Metatable = r.meta
	return table
}

// Of returns a vector as a table.
func (r *Record) Of(vector []float64) *lua.LTable {
	return r.Make(func(i int) lua.LValue { return lua.LNumber(vector[i]) })
}
