package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"

	"github.com/proxystep/proxystep/asm/vec"
)

// unroll is enough independent sums to hide an addition's latency.
const unroll = 4

func dot(isa vec.ISA) {
	isa.Func("dot", "func(x, y []float64) float64")
	x, y, sums := vec.Base("x"), vec.Base("y"), isa.Zeros(unroll)
	isa.Each(vec.Len("x"), unroll, func(c vec.Chunk) {
		build.VFMADD231PD(c.Operand(y), c.Load(x), sums[c.Slot])
	})
	vec.Result(0, isa.Sum(sums...))
	vec.Return()
}

func asum(isa vec.ISA) {
	isa.Func("asum", "func(x []float64) float64")
	x, abs, sums := vec.Base("x"), isa.AbsMask(), isa.Zeros(unroll)
	isa.Each(vec.Len("x"), unroll, func(c vec.Chunk) {
		v := isa.Reg()
		build.VANDPD(c.Operand(x), abs, v)
		build.VADDPD(v, sums[c.Slot], sums[c.Slot])
	})
	vec.Result(0, isa.Sum(sums...))
	vec.Return()
}

func scale(isa vec.ISA) {
	isa.Func("scale", "func(dst []float64, a float64, x []float64)")
	dst, a, x := vec.Base("dst"), isa.Scalar("a"), vec.Base("x")
	isa.Each(vec.Len("dst"), unroll, func(c vec.Chunk) {
		v := isa.Reg()
		build.VMULPD(c.Operand(x), a, v)
		c.Store(dst, v)
	})
	vec.Return()
}

func combine(isa vec.ISA) {
	isa.Func("combine", "func(dst []float64, a float64, x []float64, b float64, y []float64)")
	dst, a, x, b, y := vec.Base("dst"), isa.Scalar("a"), vec.Base("x"), isa.Scalar("b"), vec.Base("y")
	isa.Each(vec.Len("dst"), unroll, func(c vec.Chunk) {
		v := isa.Reg()
		build.VMULPD(c.Operand(x), a, v)
		build.VFMADD231PD(c.Operand(y), b, v)
		c.Store(dst, v)
	})
	vec.Return()
}

// softThreshold computes x - clamp(x, -t, t), which keeps a NaN. It adds by
// multiplying by one, since on some processors the minimum and maximum fill the
// adders.
func softThreshold(isa vec.ISA) {
	isa.Func("softThreshold", "func(dst, x []float64, t float64) float64")
	dst, x, high, low := vec.Base("dst"), vec.Base("x"), isa.Scalar("t"), isa.Zero()
	build.VSUBPD(high, low, low)
	abs, one, sums := isa.AbsMask(), isa.Const(1), isa.Zeros(unroll)
	isa.Each(vec.Len("dst"), unroll, func(c vec.Chunk) {
		v, clamped := c.Load(x), isa.Reg()
		build.VMINPD(v, high, clamped)
		build.VMAXPD(clamped, low, clamped)
		build.VFNMADD231PD(clamped, one, v)
		c.Store(dst, v)
		build.VANDPD(abs, v, v)
		build.VFMADD231PD(v, one, sums[c.Slot])
	})
	vec.Result(0, isa.Sum(sums...))
	vec.Return()
}

func support(isa vec.ISA) {
	const notEqual = operand.U8(4) // true for a NaN
	isa.Func("support", "func(x []float64) uint64")
	x, zero, set := vec.Base("x"), isa.Zero(), build.GP64()
	build.XORQ(set, set)
	isa.Each(vec.Len("x"), 1, func(c vec.Chunk) {
		bits := build.GP64()
		if isa == vec.AVX512 {
			k := build.K()
			build.VCMPPD(notEqual, c.Operand(x), zero, k)
			build.KMOVW(k, bits.As32())
		} else {
			v := isa.Reg()
			build.VCMPPD(notEqual, c.Operand(x), zero, v)
			build.VMOVMSKPD(v, bits.As32())
		}
		build.SHLXQ(c.Index(), bits, bits)
		build.ORQ(bits, set)
	})
	build.Store(set, build.ReturnIndex(0))
	vec.Return()
}

func dotAxpy(isa vec.ISA) {
	isa.Func("dotAxpy", "func(dst, row, x []float64, a float64) float64")
	dst, row, x, a := vec.Base("dst"), vec.Base("row"), vec.Base("x"), isa.Scalar("a")
	sums := isa.Zeros(unroll)
	isa.Each(vec.Len("dst"), unroll, func(c vec.Chunk) {
		v := c.Load(row)
		build.VFMADD231PD(c.Operand(x), v, sums[c.Slot])
		build.VFMADD213PD(c.Operand(dst), a, v)
		c.Store(dst, v)
	})
	vec.Result(0, isa.Sum(sums...))
	vec.Return()
}
