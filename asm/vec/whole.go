package vec

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Whole emits a pass of whole vectors, at least one, that covers n elements. The
// body is given the index of the vector's first.
func (isa ISA) Whole(n reg.Register, body func(index reg.Register)) {
	Steps(n, isa.Lanes, body)
}

// Steps emits a loop whose index goes from zero by step while it is below n. The
// body runs at least once.
func Steps(n reg.Register, step int, body func(index reg.Register)) {
	index, loop := build.GP64(), Label("loop")
	build.XORQ(index, index)
	Mark(loop)
	body(index)
	build.ADDQ(operand.U8(step), index)
	build.CMPQ(index, n)
	build.JLT(loop)
}

// At returns the place of base[index], for elements of eight bytes.
func At(base, index reg.Register) operand.Mem { return operand.Mem{Base: base, Index: index, Scale: 8} }
