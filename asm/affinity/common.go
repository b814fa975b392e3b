package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/proxystep/proxystep/asm/vec"
)

// common counts bits by looking each half of a byte up in a table, which needs
// no more than AVX2.
func common() {
	isa := vec.AVX2
	isa.Func("common", "func(a []uint64, b []uint64) int")
	a, b, k := vec.Base("a"), vec.Base("b"), zero()
	table, nibble, nothing, sums := isa.Reg(), isa.Bits(0x0f0f0f0f0f0f0f0f), isa.Zero(), isa.Zero()
	build.VPUNPCKLQDQ(isa.Bits(0x0403030203020201), isa.Bits(0x0302020102010100), table)
	until(k, vec.Len("a"), isa.Lanes, func() {
		low, high := isa.Load(at(a, k, 8)), isa.Reg()
		build.VPAND(at(b, k, 8), low, low)
		build.VPSRLW(operand.U8(4), low, high)
		for _, v := range []reg.VecVirtual{low, high} {
			build.VPAND(nibble, v, v)
			build.VPSHUFB(v, table, v)
		}
		build.VPADDB(high, low, low)
		build.VPSADBW(nothing, low, low)
		build.VPADDQ(low, sums, sums)
	})
	other, count := build.XMM(), build.GP64()
	build.VEXTRACTI128(operand.U8(1), sums, other)
	build.VPADDQ(other, sums.AsX(), sums.AsX())
	build.VPUNPCKHQDQ(sums.AsX(), sums.AsX(), other)
	build.VPADDQ(other, sums.AsX(), other)
	build.VMOVQ(other, count)
	build.Store(count, build.ReturnIndex(0))
	vec.Return()
}
