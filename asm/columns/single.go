package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/proxystep/proxystep/asm/vec"
)

// A row of a panel is width float32 values, in rowBytes. A line is 16 of them.
const (
	width    = 64
	rowBytes = 4 * width
	line     = 64
)

func vectorBytes(isa vec.ISA) int { return 8 * isa.Lanes }

// part returns vector number i of the row at base.
func part(isa vec.ISA, base reg.Register, i int) operand.Mem {
	return operand.Mem{Base: base, Disp: i * vectorBytes(isa)}
}

func broadcast(isa vec.ISA, src operand.Mem) reg.VecVirtual {
	v := isa.Reg()
	build.VBROADCASTSS(src, v)
	return v
}

func scalar(isa vec.ISA, param string) reg.VecVirtual {
	p, err := build.Param(param).Resolve()
	if err != nil {
		panic(err)
	}
	return broadcast(isa, p.Addr)
}

// A cursor is a pointer, and the bytes by which a loop moves it.
type cursor struct {
	at   reg.Register
	step int
}

// repeat emits a loop that takes step from count until none is left, at least once.
func repeat(count reg.Register, step int, body func(), cursors ...cursor) {
	loop, left := vec.Label("repeat"), vec.Copy(count)
	vec.Mark(loop)
	body()
	for _, c := range cursors {
		build.ADDQ(operand.U32(c.step), c.at)
	}
	build.SUBQ(operand.U32(step), left)
	build.JGT(loop)
}
