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

func pull(isa vec.ISA) {
	isa.Func("pull", "func(sums, panel, y []float32, low, high float32)")
	sums, panel, y, rows := vec.Base("sums"), vec.Base("panel"), vec.Base("y"), vec.Len("y")
	s, row := isa.Zeros(rowBytes/vectorBytes(isa)), vec.Copy(panel)
	repeat(rows, 1, func() {
		weight := broadcast(isa, operand.Mem{Base: y})
		for i, v := range s {
			build.VFMADD231PS(part(isa, row, i), weight, v)
		}
	}, cursor{row, rowBytes}, cursor{y, 4})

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
