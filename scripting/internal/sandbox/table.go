package sandbox

import (
	"sort"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/backreach/backreach/scripting/internal/fault"
)

func (s *Sandbox) table() functions {
	return functions{
		"concat": func(L *lua.LState) int {
			list := L.CheckTable(1)
			var words []string
			for i, last := L.OptInt(3, 1), L.OptInt(4, list.Len()); i <= last; i++ {
				v := list.RawGet(lua.LNumber(i))
				if !lua.LVCanConvToString(v) {
					fault.Raise("wrap the value in tostring(...)", "table.concat: item %d: got %s, want a string or a number", i, v.Type())
				}
				if i%1024 == 0 {
					s.Guard.Check()
				}
				words = append(words, v.String())
			}
			return push(L, lua.LString(s.join(words, L.OptString(2, ""))))
		},
		"insert": func(L *lua.LState) int {
			list := L.CheckTable(1)
			if L.GetTop() < 3 {
				list.Append(L.CheckAny(2))
				return 0
			}
			s.Guard.ReserveSlot(list, lua.LNumber(L.CheckInt(2)))
			list.Insert(L.CheckInt(2), L.Get(3))
			return 0
		},
		"pack": func(L *lua.LState) int {
			list := L.NewTable()
			for i, v := range from(L, 1) {
				list.RawSetInt(i+1, v)
			}
			list.RawSetString("n", lua.LNumber(L.GetTop()))
			return push(L, list)
		},
		"sort": s.sort,
	}
}

// join is strings.Join within the memory limit.
func (s *Sandbox) join(words []string, separator string) string {
	size := 0.0
	for _, word := range words {
		size += float64(len(word) + len(separator))
	}
	s.Guard.Reserve(size)
	return strings.Join(words, separator)
}

func (s *Sandbox) sort(L *lua.LState) int {
	list, before := L.CheckTable(1), L.OptFunction(2, nil)
	items := make([]lua.LValue, list.Len())
	for i := range items {
		items[i] = list.RawGetInt(i + 1)
	}
	comparisons := 0
	sort.Slice(items, func(i, j int) bool {
		if comparisons++; comparisons%64 == 0 {
			s.Guard.Check()
		}
		if before == nil {
			return L.LessThan(items[i], items[j])
		}
		return lua.LVAsBool(s.Guard.Call1(before, items[i], items[j]))
	})
	for i, item := range items {
		list.RawSetInt(i+1, item)
	}
	return 0
}
