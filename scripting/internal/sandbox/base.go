package sandbox

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/backreach/backreach/scripting/internal/fault"
)

func push(L *lua.LState, values ...lua.LValue) int {
	for _, v := range values {
		L.Push(v)
	}
	return len(values)
}

// from returns the arguments from the first-th on.
func from(L *lua.LState, first int) (args []lua.LValue) {
	for i := first; i <= L.GetTop(); i++ {
		args = append(args, L.Get(i))
	}
	return args
}

func (s *Sandbox) base() functions {
	g := s.Guard
	return functions{
		"assert": func(L *lua.LState) int {
			if !L.ToBool(1) {
				message := L.Get(2)
				if message == lua.LNil {
					message = lua.LString("assertion failed!")
				}
				L.Error(message, 0)
			}
			return L.GetTop()
		},
		"collectgarbage": func(L *lua.LState) int { return push(L, lua.LNumber(0)) },
		"dofile":         func(L *lua.LState) int { return push(L, g.Call(s.mustLoad(L.CheckString(1)))...) },
		"load":           s.load,
		"loadfile":       s.loadFile,
		"loadstring":     s.load,
		"pcall": func(L *lua.LState) int {
			results, thrown, failure := g.Try(L.CheckAny(1), from(L, 2)...)
			if failure != nil {
				return push(L, lua.LFalse, thrown)
			}
			return push(L, lua.LTrue) + push(L, results...)
		},
		"xpcall": func(L *lua.LState) int {
			handler := L.CheckFunction(2)
			results, thrown, failure := g.Try(L.CheckAny(1), from(L, 3)...)
			if failure != nil {
				return push(L, lua.LFalse, g.Call1(handler, thrown))
			}
			return push(L, lua.LTrue) + push(L, results...)
		},
		"print": func(L *lua.LState) int {
			words := make([]string, L.GetTop())
			for i := range words {
				words[i] = s.names.text(L, L.Get(i+1))
			}
			s.Print(s.join(words, "\t") + "\n")
			return 0
		},
		"rawset": func(L *lua.LState) int {
			g.ReserveSlot(L.Get(1), L.Get(2))
			L.RawSet(L.CheckTable(1), L.CheckAny(2), L.CheckAny(3))
			return push(L, L.Get(1))
		},
		// The stock one also takes numbers and userdata, whose metatables are shared.
		"setmetatable": func(L *lua.LState) int {
			table := L.CheckTable(1)
			L.CheckTypes(2, lua.LTNil, lua.LTTable)
			if L.GetMetaField(table, "__metatable") != lua.LNil {
				fault.Raise("leave its metatable as it is", "cannot change a protected metatable")
			}
			table.Metatable = L.Get(2)
			return push(L, table)
		},
		"tonumber": toNumber,
		"tostring": func(L *lua.LState) int { return push(L, lua.LString(s.names.text(L, L.CheckAny(1)))) },
	}
}

// addresses numbers tables and functions in the order in which they are first
// written, since their real addresses differ from run to run.
type addresses map[lua.LValue]int

func (a addresses) text(L *lua.LState, v lua.LValue) string {
	switch v := v.(type) {
	case lua.LNumber:
		return numberText(float64(v))
	case lua.LString, lua.LBool, *lua.LNilType:
		return v.String()
	}
	if L.GetMetaField(v, "__tostring") != lua.LNil {
		return L.ToStringMeta(v).String()
	}
	if a[v] == 0 {
		a[v] = len(a) + 1
	}
	return fmt.Sprintf("%s: 0x%08x", v.Type(), a[v])
}

// numberText keeps every digit, so that tonumber gives the number back.
func numberText(x float64) string {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return strings.TrimPrefix(strings.ToLower(strconv.FormatFloat(x, 'g', -1, 64)), "+")
	}
	return lua.LNumber(x).String()
}

var numeral = regexp.MustCompile(`^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|0[xX][[:xdigit:]]+)$`)

// toNumber reads exponents, which the stock one does only after a point.
func toNumber(L *lua.LState) int {
	v := L.CheckAny(1)
	if _, ok := v.(lua.LNumber); ok && L.GetTop() == 1 {
		return push(L, v)
	}
	text := strings.TrimSpace(lua.LVAsString(v))
	if L.Get(2) == lua.LNil {
		return push(L, parseNumber(text))
	}
	if n, err := strconv.ParseInt(text, L.CheckInt(2), 64); err == nil {
		return push(L, lua.LNumber(n))
	}
	return push(L, lua.LNil)
}

// parseNumber returns a number, or nil.
func parseNumber(text string) lua.LValue {
	if len(text) > 1000 || !numeral.MatchString(text) {
		return lua.LNil
	}
	if strings.ContainsAny(text, "xX") {
		text += "p0"
	}
	x, _ := strconv.ParseFloat(text, 64) // too large is infinite, as in Lua
	return lua.LNumber(x)
}

func (s *Sandbox) math() functions {
	const stream = 0x6c7561 // apart from the solvers' streams
	source := rand.New(rand.NewPCG(s.options.Seed, stream))
	return functions{
		"random": func(L *lua.LState) int {
			if own := s.Guard.Turn().Random; own != nil {
				return Random(L, own)
			}
			return Random(L, source)
		},
		"randomseed": func(L *lua.LState) int {
			source = rand.New(rand.NewPCG(math.Float64bits(float64(L.OptNumber(1, 0))), stream))
			return 0
		},
	}
}

// Random is math.random on the given source.
func Random(L *lua.LState, source *rand.Rand) int {
	if L.GetTop() == 0 {
		return push(L, lua.LNumber(source.Float64()))
	}
	low, high := 1.0, float64(L.CheckNumber(L.GetTop()))
	if L.GetTop() > 1 {
		low = float64(L.CheckNumber(1))
	}
	if low != math.Floor(low) || high != math.Floor(high) {
		fault.Raise("for any number between a and b, write a + (b - a) * random()", "random(%v, %v): its bounds must be whole numbers", low, high)
	}
	if !(low <= high && high-low < 1<<53) {
		fault.Raise("give the lower bound first", "random(%v, %v): the interval is empty or too large", low, high)
	}
	return push(L, lua.LNumber(low+float64(source.Int64N(int64(high-low)+1))))
}

// date bounds the format, since each code in it becomes many characters.
func date(stock *lua.LState) lua.LGFunction {
	const longest = 1000
	plain := stock.GetField(stock.GetGlobal("os"), "date").(*lua.LFunction).GFunction
	return func(L *lua.LState) int {
		if len(L.OptString(1, "")) > longest {
			fault.Raise("shorten it", "os.date: the format is over the limit of %d bytes", longest)
		}
		return plain(L)
	}
}

// coroutine puts each new thread under the guard.
func (s *Sandbox) coroutine(stock *lua.LState) functions {
	library := stock.GetGlobal("coroutine")
	stockCreate := stock.GetField(library, "create").(*lua.LFunction).GFunction
	stockResume := stock.GetField(library, "resume").(*lua.LFunction).GFunction
	create := func(L *lua.LState) int {
		stockCreate(L)
		s.Guard.Adopt(L.CheckThread(L.GetTop()))
		return 1
	}
	resume := func(L *lua.LState) int {
		defer s.Guard.Nest()()
		if thread := L.CheckThread(1); thread.Parent != nil || thread == L {
			return push(L, lua.LFalse, lua.LString("cannot resume a coroutine that is running"))
		}
		return stockResume(L)
	}
	return functions{
		"create": create,
		"resume": resume,
		"wrap": func(L *lua.LState) int {
			create(L)
			thread := L.Get(-1)
			return push(L, L.NewFunction(s.Guard.Func(func(L *lua.LState) int {
				L.Insert(thread, 1)
				results := resume(L)
				if !L.ToBool(-results) {
					L.Error(L.Get(-1), 0)
				}
				return results - 1
			})))
		},
	}
}
