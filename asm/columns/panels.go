package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/proxystep/proxystep/asm/vec"
)

func narrow(isa vec.ISA) {
	isa.Func("narrow", "func(dst []float32, x []float64, stride int, scale float64)")
	dst, x, stride, scale := vec.Base("dst"), vec.Base("x"), vec.Word("stride"), isa.Scalar("scale")
	repeat(vec.Len("dst"), width, func() {
		for i := range width / isa.Lanes {
			v, out := isa.Reg(), operand.Mem{Base: dst, Disp: 4 * isa.Lanes * i}
			build.VMULPD(part(isa, x, i), scale, v)
			if isa == vec.AVX512 {
				build.VCVTPD2PS(v, v.AsY())
				build.VMOVUPS(v.AsY(), out)
			} else {
				build.VCVTPD2PSY(v, v.AsX())
				build.VMOVUPS(v.AsX(), out)
			}
		}
		build.LEAQ(operand.Mem{Base: x, Index: stride, Scale: 8}, x)
	}, cursor{dst, rowBytes})
	vec.Return()
}

// weighRows returns Σ y[i]·(row i), and moves row and y to their ends.
func weighRows(isa vec.ISA, row, y, rows reg.Register) []reg.VecVirtual {
	sums := isa.Zeros(rowBytes / vectorBytes(isa))
	repeat(rows, 1, func() {
		weight := broadcast(isa, operand.Mem{Base: y})
		for i, v := range sums {
			build.VFMADD231PS(part(isa, row, i), weight, v)
		}
	}, cursor{row, rowBytes}, cursor{y, 4})
	return sums
}

func sumRows(isa vec.ISA) {
	isa.Func("sumRows", "func(dst *[64]float64, panel, y []float32, scale float64)")
	dst, scale := vec.Word("dst"), isa.Scalar("scale")
	for i, v := range weighRows(isa, vec.Base("panel"), vec.Base("y"), vec.Len("y")) {
		low, high := isa.Reg(), isa.Reg()
		if isa == vec.AVX512 {
			build.VEXTRACTF32X8(operand.U8(1), v, high.AsY())
			build.VCVTPS2PD(v.AsY(), low)
			build.VCVTPS2PD(high.AsY(), high)
		} else {
			build.VEXTRACTF128(operand.U8(1), v, high.AsX())
			build.VCVTPS2PD(v.AsX(), low)
			build.VCVTPS2PD(high.AsX(), high)
		}
		for k, half := range []reg.VecVirtual{low, high} {
			build.VMULPD(scale, half, half)
			build.VMOVUPD(half, part(isa, dst, 2*i+k))
		}
	}
	vec.Return()
}

func pull(isa vec.ISA) {
	isa.Func("pull", "func(sums, panel, y []float32, low, high float32)")
	sums, panel, y, rows := vec.Base("sums"), vec.Base("panel"), vec.Base("y"), vec.Len("y")
	row := vec.Copy(panel)
	s := weighRows(isa, row, y, rows)
	low, high, squares := scalar(isa, "low"), scalar(isa, "high"), isa.Zero()
	for _, v := range s {
		clamped := isa.Reg()
		build.VMAXPS(low, v, clamped)
		build.VMINPS(high, clamped, clamped)
		build.VSUBPS(clamped, v, v)
		build.VFMADD231PS(v, v, squares)
	}
	done := vec.Label("done")
	if isa == vec.AVX512 {
		some := build.K()
		build.VPTESTMD(squares, squares, some)
		build.KORTESTW(some, some)
	} else {
		build.VPTEST(squares, squares)
	}
	build.JZ(done)

	add := func(v reg.VecVirtual) {
		build.VADDPS(operand.Mem{Base: sums}, v, v)
		build.VMOVUPS(v, operand.Mem{Base: sums})
	}
	// row has reached the next panel, which is fetched while this one is at hand.
	repeat(rows, 1, func() {
		sum := isa.Reg()
		build.VMULPS(part(isa, panel, 0), s[0], sum)
		for i, v := range s[1:] {
			build.VFMADD231PS(part(isa, panel, i+1), v, sum)
		}
		add(sum)
		for at := 0; at < rowBytes; at += 2 * line {
			build.PREFETCHT0(operand.Mem{Base: row, Disp: at})
		}
	}, cursor{panel, rowBytes}, cursor{row, rowBytes}, cursor{sums, line})
	add(squares)
	vec.Mark(done)
	vec.Return()
}

func crossColumns(isa vec.ISA) {
	isa.Func("crossColumns", "func(tile *[256]float32, a, b []float32)")
	tile, length := vec.Word("tile"), vec.Len("a")
	// AVX2 has the registers for a quarter of the sums at a time.
	span := isa.Lanes / 2
	for first := 0; first < rowBytes/vectorBytes(isa); first += span {
		at := func(k int) operand.Mem { return part(isa, tile, first+k%span).Offset(k / span * rowBytes) }
		a, b, sums := vec.Base("a"), vec.Base("b"), make([]reg.VecVirtual, 4*span)
		for k := range sums {
			sums[k] = isa.Load(at(k))
		}
		repeat(length, width, func() {
			var left []reg.VecVirtual
			for i := range span {
				left = append(left, isa.Load(part(isa, a, first+i)))
			}
			for j := range 4 {
				right := broadcast(isa, operand.Mem{Base: b, Disp: 4 * j})
				for i, v := range left {
					build.VFMADD231PS(v, right, sums[span*j+i])
				}
			}
		}, cursor{a, rowBytes}, cursor{b, rowBytes})
		for k, v := range sums {
			build.VMOVUPS(v, at(k))
		}
	}
	vec.Return()
}

func drain(isa vec.ISA) {
	isa.Func("drain", "func(sums, levels *[64]float32, tile []float32)")
	out, levels, tile := vec.Word("sums"), vec.Word("levels"), vec.Base("tile")
	sums, zero := isa.Zeros(rowBytes/vectorBytes(isa)), isa.Zero()
	repeat(vec.Len("tile"), width, func() {
		for i, sum := range sums {
			v := isa.Load(part(isa, tile, i))
			build.VMOVUPS(zero, part(isa, tile, i))
			build.VFMSUB213PS(part(isa, levels, i), v, v)
			build.VMAXPS(zero, v, v)
			build.VADDPS(v, sum, sum)
		}
	}, cursor{tile, rowBytes})
	for i, sum := range sums {
		build.VADDPS(part(isa, out, i), sum, sum)
		build.VMOVUPS(sum, part(isa, out, i))
	}
	vec.Return()
}
