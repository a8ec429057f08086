package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"
)

// amd64 writes AVX2 with FMA, or AVX-512, through avo.
type amd64 struct {
	*build.Context
	wide   bool // AVX-512
	double bool
}

var integers = []reg.Register{reg.RAX, reg.RBX, reg.RCX, reg.RDX, reg.RSI, reg.RDI, reg.R8, reg.R9, reg.R10, reg.R11, reg.R12, reg.R13}

func (m *amd64) shape() (bytes, vectors int) {
	if m.wide {
		return 64, 32
	}
	return 32, 16
}

func (m *amd64) begin(s signature) {
	m.double = s.size == 8
	m.Function(s.name)
	m.Attributes(attr.NOSPLIT)
	m.SignatureExpr("func" + s.parameters())
}

func (m *amd64) end() {
	m.VZEROUPPER()
	m.RET()
}

func (m *amd64) text() ([]byte, error) {
	file, err := m.Result()
	if err != nil {
		return nil, err
	}
	if err := pass.Compile.Execute(file); err != nil {
		return nil, err
	}
	return printer.NewGoAsm(printer.Config{Name: "the module in the folder gen"}).Print(file)
}

func part(v vector, width reg.Spec) operand.Op { return reg.Vector.Lookup(reg.Index(v), width) }

func (m *amd64) whole(v vector) operand.Op {
	if m.wide {
		return part(v, reg.S512)
	}
	return part(v, reg.S256)
}

// either picks the instruction for the routine's floats.
func (m *amd64) either(single, double func(...operand.Op)) func(...operand.Op) {
	if m.double {
		return double
	}
	return single
}

func memory(r register, offset int) operand.Mem { return operand.Mem{Base: integers[r], Disp: offset} }

func (m *amd64) argument(dst register, name string) { m.Load(m.Param(name), integers[dst]) }
func (m *amd64) move(dst, src register)             { m.MOVQ(integers[src], integers[dst]) }
func (m *amd64) advance(dst, by register)           { m.ADDQ(integers[by], integers[dst]) }
func (m *amd64) retreat(dst, by register)           { m.SUBQ(integers[by], integers[dst]) }
func (m *amd64) advanceBy(dst register, by int)     { m.ADDQ(operand.I8(by), integers[dst]) }
func (m *amd64) label(name string)                  { m.Label(name) }
func (m *amd64) jump(label string)                  { m.JMP(operand.LabelRef(label)) }

func (m *amd64) jumpIfEqual(r register, value int, label string) {
	m.CMPQ(integers[r], operand.I8(value))
	m.JEQ(operand.LabelRef(label))
}

func (m *amd64) jumpIfLess(r register, value int, label string) {
	m.CMPQ(integers[r], operand.I8(value))
	m.JLT(operand.LabelRef(label))
}

func (m *amd64) repeat(r register, by int, label string) {
	m.SUBQ(operand.I8(by), integers[r])
	m.JGT(operand.LabelRef(label))
}

func (m *amd64) load(dst vector, from register, offset int) {
	m.VMOVUPS(memory(from, offset), m.whole(dst))
}

func (m *amd64) store(src vector, to register, offset int) {
	m.VMOVUPS(m.whole(src), memory(to, offset))
}

func (m *amd64) splat(dst vector, from register, offset int) {
	m.either(m.VBROADCASTSS, m.VBROADCASTSD)(memory(from, offset), m.whole(dst))
}

func (m *amd64) zero(dst vector)      { m.apply(xor, dst, dst, dst) }
func (m *amd64) copy(dst, src vector) { m.VMOVAPS(m.whole(src), m.whole(dst)) }
func (m *amd64) sqrt(dst, src vector) { m.either(m.VSQRTPS, m.VSQRTPD)(m.whole(src), m.whole(dst)) }

func (m *amd64) apply(op operation, dst, a, b vector) {
	map[operation]func(...operand.Op){
		add:      m.either(m.VADDPS, m.VADDPD),
		subtract: m.either(m.VSUBPS, m.VSUBPD),
		multiply: m.either(m.VMULPS, m.VMULPD),
		divide:   m.either(m.VDIVPS, m.VDIVPD),
		maximum:  m.either(m.VMAXPS, m.VMAXPD),
		minimum:  m.either(m.VMINPS, m.VMINPD),
		xor:      m.VXORPS,
	}[op](m.whole(b), m.whole(a), m.whole(dst))
}

func (m *amd64) multiplyAdd(sum, a, b vector) {
	m.either(m.VFMADD231PS, m.VFMADD231PD)(m.whole(b), m.whole(a), m.whole(sum))
}

// abs shifts the sign out, which needs no register for a mask.
func (m *amd64) abs(dst, src vector) {
	m.either(m.VPSLLD, m.VPSLLQ)(operand.U8(1), m.whole(src), m.whole(dst))
	m.either(m.VPSRLD, m.VPSRLQ)(operand.U8(1), m.whole(dst), m.whole(dst))
}

func (m *amd64) keep(dst, src, a, b vector) {
	const greater = operand.U8(0x1e)
	compare := m.either(m.VCMPPS, m.VCMPPD)
	if !m.wide {
		compare(greater, m.whole(b), m.whole(a), m.whole(a))
		m.VANDPS(m.whole(a), m.whole(src), m.whole(dst))
		return
	}
	compare(greater, m.whole(b), m.whole(a), reg.K1)
	if m.double {
		m.VMOVAPD_Z(m.whole(src), reg.K1, m.whole(dst))
	} else {
		m.VMOVAPS_Z(m.whole(src), reg.K1, m.whole(dst))
	}
}

func (m *amd64) storeSums(v [4]vector, spare vector, to register) {
	// fold adds the two halves that a pair of shuffles makes of a and b.
	fold := func(low, high func(...operand.Op), a, b vector) {
		low(m.whole(b), m.whole(a), m.whole(spare))
		high(m.whole(b), m.whole(a), m.whole(a))
		m.apply(add, a, a, spare)
	}
	fold(m.VUNPCKLPS, m.VUNPCKHPS, v[0], v[1])
	fold(m.VUNPCKLPS, m.VUNPCKHPS, v[2], v[3])
	fold(m.VUNPCKLPD, m.VUNPCKHPD, v[0], v[2])
	sum, half := part(v[0], reg.S128), part(spare, reg.S128)
	if m.wide {
		m.VEXTRACTF64X4(operand.U8(1), m.whole(v[0]), part(spare, reg.S256))
		m.VADDPS(part(spare, reg.S256), part(v[0], reg.S256), part(v[0], reg.S256))
		m.VEXTRACTF32X4(operand.U8(1), part(v[0], reg.S256), half)
	} else {
		m.VEXTRACTF128(operand.U8(1), m.whole(v[0]), half)
	}
	m.VADDPS(half, sum, sum)
	m.VMOVUPS(sum, memory(to, 0))
}
