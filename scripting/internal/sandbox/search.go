package sandbox

import (
	"math"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/backreach/backreach/scripting/internal/fault"
	"github.com/backreach/backreach/scripting/internal/pattern"
)

// A search steps through the matches of a pattern in a subject.
type search struct {
	pattern.Matcher
	anchored   bool
	from       int
	start, end int // of the last match
}

func (s *Sandbox) search(L *lua.LState) *search {
	text, anchored := strings.CutPrefix(L.CheckString(2), "^")
	return &search{Matcher: pattern.Matcher{Subject: L.CheckString(1), Pattern: text, Check: s.Guard.Check}, anchored: anchored}
}

func (m *search) next() bool {
	for m.from <= len(m.Subject) {
		m.start, m.end = m.from, m.At(m.from)
		if m.from = max(m.from+1, m.end); m.anchored {
			m.from = math.MaxInt
		}
		if m.end >= 0 {
			return true
		}
	}
	return false
}

// values returns the captures, or the whole match if the pattern has none.
func (m *search) values() (values []lua.LValue) {
	if len(m.Captures) == 0 {
		return []lua.LValue{lua.LString(m.Subject[m.start:m.end])}
	}
	for _, c := range m.Captures {
		if c.Position {
			values = append(values, lua.LNumber(c.Start+1))
		} else {
			values = append(values, lua.LString(m.Subject[c.Start:c.End]))
		}
	}
	return values
}

// find is string.find with places, and string.match without.
func (s *Sandbox) find(L *lua.LState, places bool) int {
	m := s.search(L)
	m.from = max(1, position(L.OptInt(3, 1), m.Subject)) - 1
	if places && L.ToBool(4) && m.from <= len(m.Subject) {
		plain := L.CheckString(2)
		if at := strings.Index(m.Subject[m.from:], plain); at >= 0 {
			return push(L, lua.LNumber(m.from+at+1), lua.LNumber(m.from+at+len(plain)))
		}
		return push(L, lua.LNil)
	}
	if !m.next() {
		return push(L, lua.LNil)
	}
	results := 0
	if places {
		results = push(L, lua.LNumber(m.start+1), lua.LNumber(m.end))
	}
	if !places || len(m.Captures) > 0 {
		results += push(L, m.values()...)
	}
	return results
}

func (s *Sandbox) gmatch(L *lua.LState) int {
	m := s.search(L)
	return push(L, L.NewFunction(s.Guard.Func(func(L *lua.LState) int {
		if !m.next() {
			return 0
		}
		return push(L, m.values()...)
	})))
}

func (s *Sandbox) gsub(L *lua.LState) int {
	m := s.search(L)
	L.CheckTypes(3, lua.LTString, lua.LTNumber, lua.LTTable, lua.LTFunction)
	var out strings.Builder
	write := func(text string) {
		if len(text) > out.Cap()-out.Len() {
			s.Guard.Reserve(1.25 * float64(out.Len()+len(text)))
		}
		out.WriteString(text)
	}
	count, copied := 0, 0
	for limit := L.OptInt(4, math.MaxInt); count < limit && m.next(); count++ {
		s.Guard.Check()
		write(m.Subject[copied:m.start])
		copied = m.end
		var replacement lua.LValue = lua.LString("")
		switch with := L.Get(3).(type) {
		case *lua.LTable:
			replacement = L.GetTable(with, m.values()[0])
		case *lua.LFunction:
			replacement = s.Guard.Call1(with, m.values()...)
		default:
			m.expand(with.String(), write)
		}
		if lua.LVIsFalse(replacement) {
			replacement = lua.LString(m.Subject[m.start:m.end])
		} else if !lua.LVCanConvToString(replacement) {
			fault.Raise("return a string, or nil to keep the text", "string.gsub: the replacement is a %s", replacement.Type())
		}
		write(replacement.String())
	}
	write(m.Subject[copied:])
	return push(L, lua.LString(out.String()), lua.LNumber(count))
}

// expand writes a replacement, with %0 to %9 filled in.
func (m *search) expand(template string, write func(string)) {
	values := m.values()
	for {
		before, after, _ := strings.Cut(template, "%")
		if write(before); after == "" {
			return
		}
		switch n := int(after[0]) - '0'; {
		case n < 0 || n > 9:
			write(after[:1])
		case n == 0:
			write(m.Subject[m.start:m.end])
		case n > len(values):
			fault.Raise("add the capture to the pattern, or write %% for a per cent sign", "string.gsub: the pattern has no capture %d", n)
		default:
			write(values[n-1].String())
		}
		template = after[1:]
	}
}
