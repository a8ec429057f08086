package main

import (
	"bytes"
	"fmt"
	"slices"
)

// arm64 writes NEON. avo has no arm64, and Go's assembler lacks most of its
// floating-point vector instructions, so those are given as encoded words.
type arm64 struct {
	out       bytes.Buffer
	arguments []string
	double    bool
}

func newARM64() *arm64 {
	m := new(arm64)
	m.out.WriteString(header + "\n#include \"textflag.h\"\n")
	return m
}

func (m *arm64) text() ([]byte, error) { return m.out.Bytes(), nil }

func (m *arm64) line(format string, args ...any) { fmt.Fprintf(&m.out, "\t"+format+"\n", args...) }

func (m *arm64) shape() (bytes, vectors int) { return 16, 32 }

func (m *arm64) begin(s signature) {
	m.arguments, m.double = slices.Concat(s.pointers, s.integers), s.size == 8
	fmt.Fprintf(&m.out, "\n// func %s%s\nTEXT ·%[1]s(SB), NOSPLIT, $0-%[3]d\n", s.name, s.parameters(), 8*len(m.arguments))
}

func (m *arm64) end() { m.line("RET") }

func (m *arm64) argument(dst register, name string) {
	m.line("MOVD %s+%d(FP), R%d", name, 8*slices.Index(m.arguments, name), dst)
}

func (m *arm64) move(dst, src register)         { m.line("MOVD R%d, R%d", src, dst) }
func (m *arm64) advance(dst, by register)       { m.line("ADD R%d, R%d", by, dst) }
func (m *arm64) retreat(dst, by register)       { m.line("SUB R%d, R%d", by, dst) }
func (m *arm64) advanceBy(dst register, by int) { m.line("ADD $%d, R%d", by, dst) }
func (m *arm64) label(name string)              { fmt.Fprintf(&m.out, "\n%s:\n", name) }
func (m *arm64) jump(label string)              { m.line("B %s", label) }

func (m *arm64) jumpIfEqual(r register, value int, label string) {
	m.line("CMP $%d, R%d\n\tBEQ %s", value, r, label)
}

func (m *arm64) jumpIfLess(r register, value int, label string) {
	m.line("CMP $%d, R%d\n\tBLT %s", value, r, label)
}

func (m *arm64) repeat(r register, by int, label string) {
	m.line("SUBS $%d, R%d\n\tBGT %s", by, r, label)
}

func (m *arm64) load(dst vector, from register, offset int) {
	m.line("FMOVQ %d(R%d), F%d", offset, from, dst)
}

func (m *arm64) store(src vector, to register, offset int) {
	m.line("FMOVQ F%d, %d(R%d)", src, offset, to)
}

func (m *arm64) splat(dst vector, from register, offset int) {
	const spare = 15
	if offset != 0 {
		m.line("ADD $%d, R%d, R%d", offset, from, spare)
		from = spare
	}
	m.line("VLD1R (R%d), [V%d.%s]", from, dst, m.lanes())
}

func (m *arm64) lanes() string {
	if m.double {
		return "D2"
	}
	return "S4"
}

// encode writes an instruction whose encoding for four float32 is opcode. The
// operands are the destination, then the sources.
func (m *arm64) encode(name string, opcode uint32, operands ...vector) {
	if m.double {
		opcode |= 1 << 22
	}
	for i, v := range operands {
		opcode |= uint32(v) << []int{0, 5, 16}[i]
		name += fmt.Sprintf(" v%d", v)
	}
	m.line("WORD $%#08x // %s", opcode, name)
}

func (m *arm64) bitwise(name string, dst, a, b vector) {
	m.line("%s V%d.B16, V%d.B16, V%d.B16", name, b, a, dst)
}

func (m *arm64) zero(dst vector)              { m.line("VMOVI $0, V%d.B16", dst) }
func (m *arm64) copy(dst, src vector)         { m.bitwise("VORR", dst, src, src) }
func (m *arm64) sqrt(dst, src vector)         { m.encode("fsqrt", 0x6ea1f800, dst, src) }
func (m *arm64) abs(dst, src vector)          { m.encode("fabs", 0x4ea0f800, dst, src) }
func (m *arm64) multiplyAdd(sum, a, b vector) { m.encode("fmla", 0x4e20cc00, sum, a, b) }

var neonOperations = map[operation]struct {
	name   string
	opcode uint32
}{
	add:      {"fadd", 0x4e20d400},
	subtract: {"fsub", 0x4ea0d400},
	multiply: {"fmul", 0x6e20dc00},
	divide:   {"fdiv", 0x6e20fc00},
	maximum:  {"fmax", 0x4e20f400},
	minimum:  {"fmin", 0x4ea0f400},
}

func (m *arm64) apply(op operation, dst, a, b vector) {
	if op == xor {
		m.bitwise("VEOR", dst, a, b)
		return
	}
	m.encode(neonOperations[op].name, neonOperations[op].opcode, dst, a, b)
}

func (m *arm64) keep(dst, src, a, b vector) {
	m.encode("fcmgt", 0x6ea0e400, a, a, b)
	m.bitwise("VAND", dst, src, a)
}

func (m *arm64) storeSums(v [4]vector, _ vector, to register) {
	for _, pair := range [][2]int{{0, 1}, {2, 3}, {0, 2}} {
		m.encode("faddp", 0x6e20d400, v[pair[0]], v[pair[0]], v[pair[1]])
	}
	m.store(v[0], to, 0)
}
