package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/proxystep/proxystep/asm/vec"
)

// strideBytes loads the parameter stride, in bytes.
func strideBytes() reg.Register {
	stride := vec.Word("stride")
	build.SHLQ(operand.U8(3), stride)
	return stride
}

// addRows holds a panel of dst in registers while it walks the bits of set,
// which must not be empty.
func addRows(isa vec.ISA) {
	isa.Func("addRows", "func(dst, a []float64, stride int, x []float64, set uint64, keep bool)")
	dst, a, stride, x, set := vec.Base("dst"), vec.Base("a"), strideBytes(), vec.Base("x"), vec.Word("set")
	keep := build.Load(build.Param("keep"), build.GP8())
	isa.Panels(vec.Len("dst"), []int{8, 4, 2, 1}, func(panel []vec.Chunk) {
		loop, sums, left := vec.Label("row"), isa.Zeros(len(panel)), vec.Copy(set)
		build.TESTB(keep, keep)
		build.JZ(loop)
		for i, c := range panel {
			build.VMOVUPD(c.Operand(dst), sums[i])
		}

		vec.Mark(loop)
		row := build.GP64()
		build.TZCNTQ(left, row)
		weight := isa.Broadcast(operand.Mem{Base: x, Index: row, Scale: 8})
		build.IMULQ(stride, row)
		build.ADDQ(a, row)
		for i, c := range panel {
			build.VFMADD231PD(c.Operand(row), weight, sums[i])
		}
		build.BLSRQ(left, left)
		build.JNZ(loop)

		for i, c := range panel {
			c.Store(dst, sums[i])
		}
	})
	vec.Return()
}

func dotRows(isa vec.ISA) {
	isa.Func("dotRows", "func(dst *[8]float64, a []float64, stride int, x []float64)")
	stride, rows := strideBytes(), []reg.Register{vec.Base("a")}
	for len(rows) < 8 {
		next := vec.Copy(rows[len(rows)-1])
		build.ADDQ(stride, next)
		rows = append(rows, next)
	}
	x, sums := vec.Base("x"), isa.Zeros(len(rows))
	isa.Each(vec.Len("x"), 1, func(c vec.Chunk) {
		v := c.Load(x)
		for i, row := range rows {
			build.VFMADD231PD(c.Operand(row), v, sums[i])
		}
	})
	dst := vec.Word("dst")
	for i := 0; i < len(sums); i += isa.Lanes {
		build.VMOVUPD(isa.Sums(sums[i:i+isa.Lanes]), operand.Mem{Base: dst, Disp: 8 * i})
	}
	vec.Return()
}
