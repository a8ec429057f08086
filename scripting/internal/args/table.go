package args

import (
	"iter"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/backreach/backreach/scripting/internal/fault"
)

// IsTable reports whether the value is a table.
func (v Value) IsTable() bool { return v.Lua.Type() == lua.LTTable }

func (v Value) table(remedy string) *lua.LTable {
	table, ok := v.Lua.(*lua.LTable)
	if !ok {
		v.Want("a table", remedy)
	}
	return table
}

func (v Value) child(key, value lua.LValue) Value {
	path := v.path + "[" + fault.Clip(key.String(), 60) + "]"
	if name, ok := key.(lua.LString); ok {
		if path = fault.Clip(string(name), 60); !v.top {
			path = v.path + "." + path
		}
	}
	return Value{Lua: value, function: v.function, path: path, keys: append(slices.Clip(v.keys), key.String())}
}

// inherited returns the table that supplies a table's missing fields, as
// setmetatable(t, {__index = defaults}) arranges, or nil.
func inherited(table *lua.LTable) *lua.LTable {
	if meta, ok := table.Metatable.(*lua.LTable); ok {
		base, _ := meta.RawGetString("__index").(*lua.LTable)
		return base
	}
	return nil
}

// Field returns a field of a table, or of options that were left out.
func (v Value) Field(name string) Value {
	var value lua.LValue = lua.LNil
	table, _ := v.Lua.(*lua.LTable)
	for depth := 0; table != nil && value == lua.LNil && depth < 20; depth++ {
		value, table = table.RawGetString(name), inherited(table)
	}
	return v.child(lua.LString(name), value)
}

// Pairs visits a table's own entries: its list first, then the rest as they were set.
func (v Value) Pairs() iter.Seq2[lua.LValue, Value] {
	table := v.table("write it in braces: {...}")
	return func(yield func(lua.LValue, Value) bool) {
		for key, value := table.Next(lua.LNil); key != lua.LNil; key, value = table.Next(key) {
			if !yield(key, v.child(key, value)) {
				return
			}
		}
	}
}

// Only checks that the value is a table whose keys are all among the valid names.
func (v Value) Only(plural string, valid []string) Value {
	table, ok := v.Lua.(*lua.LTable)
	if !ok {
		v.Want("a table", byName(valid))
	}
	for key, value := table.Next(lua.LNil); key != lua.LNil; key, value = table.Next(key) {
		name, named := key.(lua.LString)
		if named && slices.Contains(valid, string(name)) {
			continue
		}
		v.keys = v.child(key, value).keys
		if named {
			v.Fail(fault.Suggest(string(name), plural, valid), " has the unknown %s %q", strings.TrimSuffix(plural, "s"), fault.Clip(string(name), 60))
		}
		remedy := byName(valid)
		// One stray value among named ones is what x = 0,5 makes.
		if next, _ := table.Next(key); next.Type() == lua.LTString && table.Len() == 1 {
			remedy = "write decimals with a point, as in 0.5, and give every entry a name"
		}
		v.Fail(remedy, " has an entry without a name, want a table keyed by name")
	}
	return v
}

func byName(valid []string) string {
	return "write {" + fault.Clip(strings.Join(valid, " = ..., "), 120) + " = ...}"
}

// List returns the items of a list.
func (v Value) List() (items []Value) {
	v.table("write a list in braces: {a, b}")
	for key, item := range v.Pairs() {
		if _, named := key.(lua.LString); named {
			v.Fail("a list has no names: {a, b}; a single item needs its own braces inside", " has the field %q, want a list", fault.Clip(key.String(), 60))
		}
		if key != lua.LNumber(len(items)+1) {
			v.Fail("number a list from 1 and leave no gaps; look for a variable that is nil", " has no item %d, but has one at %s", len(items)+1, Describe(key))
		}
		items = append(items, item)
	}
	return items
}

// Limit raises an error if a list is longer than the limit that the flag sets.
func (v Value) Limit(limit int, flag string) Value {
	if table, ok := v.Lua.(*lua.LTable); ok && table.Len() > limit {
		v.Fail(fault.Flag("give fewer", flag), " has %d items, over the limit of %d", table.Len(), limit)
	}
	return v
}

// Numbers returns a list of finite numbers.
func (v Value) Numbers() []float64 {
	numbers := []float64{}
	for _, item := range v.List() {
		numbers = append(numbers, item.Number())
	}
	return numbers
}

// Each returns the field for each name, of a table that has all of them and no others.
func (v Value) Each(plural string, names []string) []Value {
	fields := v.Some(plural, names)
	for i, field := range fields {
		if !field.Given() {
			v.Fail("give a value for each of "+strings.Join(names, ", "), " is missing the %s %q", strings.TrimSuffix(plural, "s"), names[i])
		}
	}
	return fields
}

// Some is Each for a table that may leave names out.
func (v Value) Some(plural string, names []string) []Value {
	v.Only(plural, names)
	fields := make([]Value, len(names))
	for i, name := range names {
		fields[i] = v.Field(name)
	}
	return fields
}

// Vector reads each field; one that is left out gives 0.
func Vector(fields []Value, read func(Value) float64) []float64 {
	vector := make([]float64, len(fields))
	for i, field := range fields {
		if field.Given() {
			vector[i] = read(field)
		}
	}
	return vector
}
