package sandbox

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/backreach/backreach/scripting/internal/fault"
)

func (s *Sandbox) string() functions {
	// Lua changes the case of ASCII only, and leaves other bytes alone.
	bytewise := func(change func([]byte)) lua.LGFunction {
		return func(L *lua.LState) int {
			s.Guard.Reserve(2 * float64(len(L.CheckString(1))))
			text := []byte(L.CheckString(1))
			change(text)
			return push(L, lua.LString(text))
		}
	}
	swapCase := func(first, last byte) lua.LGFunction {
		return bytewise(func(text []byte) {
			for i, c := range text {
				if first <= c && c <= last {
					text[i] ^= 'a' - 'A'
				}
			}
		})
	}
	return functions{
		"byte": func(L *lua.LState) int {
			text, first := L.CheckString(1), L.OptInt(2, 1)
			top := L.GetTop()
			for i, last := max(1, position(first, text)), min(len(text), position(L.OptInt(3, first), text)); i <= last; i++ {
				L.Push(lua.LNumber(text[i-1]))
			}
			return L.GetTop() - top
		},
		"find":    func(L *lua.LState) int { return s.find(L, true) },
		"format":  s.format,
		"gmatch":  s.gmatch,
		"gsub":    s.gsub,
		"lower":   swapCase('A', 'Z'),
		"match":   func(L *lua.LState) int { return s.find(L, false) },
		"reverse": bytewise(slices.Reverse),
		"rep": func(L *lua.LState) int {
			text, count, separator := L.CheckString(1), math.Floor(float64(L.CheckNumber(2))), L.OptString(3, "")
			if !(count > 0) || text+separator == "" {
				return push(L, lua.LString(""))
			}
			s.Guard.Reserve(count * float64(len(text)+len(separator)))
			return push(L, lua.LString(strings.TrimSuffix(strings.Repeat(text+separator, int(count)), separator)))
		},
		"upper": swapCase('a', 'z'),
	}
}

// position turns an index that may count from the end into one from the start.
func position(i int, text string) int {
	if i < 0 {
		return len(text) + i + 1
	}
	return i
}

var directive = regexp.MustCompile(`^%([-+ #0]{0,5}\d{0,2})(\.\d{0,2})?([%cdiouxXeEfFgGqs])`)

// format follows C, as Lua does. The stock one hands the format to Go, which
// writes its own complaints into the result and allows any width.
func (s *Sandbox) format(L *lua.LState) int {
	var pieces []string
	for rest, arg := L.CheckString(1), 1; ; {
		at := strings.IndexByte(rest, '%')
		if at < 0 {
			return push(L, lua.LString(s.join(append(pieces, rest), "")))
		}
		s.Guard.Check()
		match := directive.FindStringSubmatch(rest[at:min(len(rest), at+16)])
		if match == nil {
			fault.Raise("write %% for a per cent sign; widths go up to 99", "string.format: invalid conversion %q", fault.Clip(rest[at:], 8))
		}
		piece := "%"
		if match[3] != "%" {
			if arg++; arg > L.GetTop() {
				fault.Raise("pass one value for each % in the format", "string.format: no value for %s", match[0])
			}
			piece = s.convert(L, arg, "%"+match[1], match[2], match[3])
		}
		pieces = append(pieces, rest[:at], piece)
		rest = rest[at+len(match[0]):]
	}
}

var quoter = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", "\\\n", "\r", `\r`, "\x00", `\000`)

func (s *Sandbox) convert(L *lua.LState, arg int, flags, precision, verb string) string {
	if verb == "s" || verb == "q" {
		text := s.names.text(L, L.Get(arg))
		s.Guard.Reserve(4 * float64(len(text)))
		if verb == "q" {
			return `"` + quoter.Replace(text) + `"`
		}
		return fmt.Sprintf(flags+precision+"s", text)
	}
	x := float64(L.CheckNumber(arg))
	switch {
	case math.IsInf(x, 0) || math.IsNaN(x):
		return fmt.Sprintf(flags+"s", numberText(x))
	case verb == "c":
		return string([]byte{byte(int(x))})
	case strings.Contains("diu", verb):
		return fmt.Sprintf(flags+precision+"d", int64(x))
	case strings.Contains("oxX", verb):
		return fmt.Sprintf(flags+precision+verb, int64(x))
	case precision == "":
		precision = ".6"
	}
	return fmt.Sprintf(flags+precision+verb, x)
}
