package guard

import (
	"reflect"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/backreach/backreach/scripting/internal/fault"
)

// gopher-lua has no debug hook, but it asks a thread's context for its Done
// channel before every instruction. A hook is a context that uses that moment.
type hook struct {
	g     *Guard
	L     *lua.LState
	frame reflect.Value // the thread's pointer to its current frame
}

// Adopt puts a new coroutine under the guard.
func (g *Guard) Adopt(L *lua.LState) { L.SetContext(&hook{g, L, currentFrame(L)}) }

func (h *hook) Deadline() (time.Time, bool) { return time.Time{}, false }
func (h *hook) Err() error                  { return nil }

func (h *hook) Value(key any) any {
	if key == h.g {
		return h
	}
	return nil
}

// Done raises a Lua error if the instruction must not run.
func (h *hook) Done() <-chan struct{} {
	t := h.g.turn
	in, ok := running(h.L, h.frame.Elem())
	if t == nil || !ok {
		return nil
	}
	t.ticks++
	if op := in.Op(); t.ticks%ticksPerCheck == 0 || t.fatal != nil || t.Watch != nil || op == lua.OP_CONCAT || op == lua.OP_SETTABLE {
		h.inspect(t, in)
	}
	return nil
}

func (h *hook) inspect(t *Turn, in Instruction) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *fault.Error:
			h.g.raise(h.L, r)
		default:
			panic(r)
		}
	}()
	if t.fatal != nil || t.ticks%ticksPerCheck == 0 {
		h.g.Check()
	}
	// These two can take any amount of memory in one go.
	switch in.Op() {
	case lua.OP_CONCAT:
		size := 0
		for r := in.b(); r <= in.c(); r++ {
			if s, ok := in.value(r).(lua.LString); ok {
				size += len(s)
			}
		}
		h.g.Reserve(float64(size))
	case lua.OP_SETTABLE:
		h.g.ReserveSlot(in.Register(0), in.B())
	}
	if t.Watch != nil {
		t.Watch(in)
	}
}

// Instruction is a Lua instruction that is about to run.
type Instruction struct {
	L  *lua.LState
	fn *lua.LFunction
	pc int
}

func (in Instruction) code() uint32 { return in.fn.Proto.Code[in.pc] }
func (in Instruction) a() int       { return int(in.code()>>18) & 0xff }
func (in Instruction) b() int       { return int(in.code()) & 0x1ff }
func (in Instruction) c() int       { return int(in.code()>>9) & 0x1ff }

// Op returns one of the lua.OP_ constants.
func (in Instruction) Op() int { return int(in.code() >> 26) }

// Register returns the value in the register so far past the first operand.
func (in Instruction) Register(offset int) lua.LValue { return in.value(in.a() + offset) }

// B returns the value of the second operand, a register or a constant.
func (in Instruction) B() lua.LValue { return in.value(in.b()) }

// C returns the value of the third operand, a register or a constant.
func (in Instruction) C() lua.LValue { return in.value(in.c()) }

const constantBit = 1 << 8

func (in Instruction) value(operand int) lua.LValue {
	if operand&constantBit != 0 {
		return in.fn.Proto.Constants[operand&^constantBit]
	}
	if v := in.L.Get(operand + 1); v != nil {
		return v
	}
	return lua.LNil
}

// gopher-lua does not export its frames, so they are read by reflection. A
// version that renames these fields fails every test of this package.
var frameField, fnField, pcField, parentField = func() (frame, fn, pc, parent int) {
	current, _ := reflect.TypeFor[lua.LState]().FieldByName("currentFrame")
	index := func(name string) int {
		field, _ := current.Type.Elem().FieldByName(name)
		return field.Index[0]
	}
	return current.Index[0], index("Fn"), index("Pc"), index("Parent")
}()

func currentFrame(L *lua.LState) reflect.Value { return reflect.ValueOf(L).Elem().Field(frameField) }

// running returns the instruction of a frame, if it is a Lua function's and has started.
func running(L *lua.LState, frame reflect.Value) (Instruction, bool) {
	if !frame.IsValid() {
		return Instruction{}, false
	}
	in := Instruction{L, (*lua.LFunction)(frame.Field(fnField).UnsafePointer()), int(frame.Field(pcField).Int()) - 1}
	return in, in.fn != nil && !in.fn.IsG && in.pc >= 0
}

// innermost returns the instruction of the innermost Lua function on a thread.
func innermost(L *lua.LState) (Instruction, bool) {
	for frame := currentFrame(L).Elem(); frame.IsValid(); frame = frame.Field(parentField).Elem() {
		if in, ok := running(L, frame); ok {
			return in, true
		}
	}
	return Instruction{}, false
}
