package main

import (
	"slices"

	"github.com/proxystep/proxystep/asm/neon"
)

func vector() {
	neon.Func("dots", "(x, y []float64) (xx, xy float64)", dots)
	neon.Func("blend", "(y, dy []float64, a float64, x, dx []float64, b float64, p, dp []float64) float64", blend)
	neon.Func("measure", "(sums *[8]float64, z, dz, y, dy, x []float64, toSphere, toTangent float64)", measure)
}

func dots() {
	x, y, xx, xy := neon.Base("x"), neon.Base("y"), double.Zeros(4), double.Zeros(4)
	neon.Over(neon.Len("x"), x, y).Each(4, func(c neon.Chunk) {
		v, w := c.Load(x), c.Load(y)
		neon.FMLA(xx, v, v)
		neon.FMLA(xy, v, w)
	})
	neon.Return(0, neon.Sum(xx))
	neon.Return(1, neon.Sum(xy))
}

func blend() {
	y, dy, x, dx, p, dp := neon.Base("y"), neon.Base("dy"), neon.Base("x"), neon.Base("dx"), neon.Base("p"), neon.Base("dp")
	a, b, sum := neon.Scalar("a"), neon.Scalar("b"), double.Zeros(4)
	neon.Over(neon.Len("y"), y, dy, x, dx, p, dp).Each(4, func(c neon.Chunk) {
		v, dv := combination(c, a, x, b, p), combination(c, a, dx, b, dp)
		c.Store(y, v)
		c.Store(dy, dv)
		neon.FMLA(sum, v, dv)
	})
	neon.Return(0, neon.Sum(sum))
}

// measure forms −v and −dv, which fused instructions leave in place of y and dy.
func measure() {
	z, dz, y, dy, x := neon.Base("z"), neon.Base("dz"), neon.Base("y"), neon.Base("dy"), neon.Base("x")
	toSphere, toTangent := neon.Scalar("toSphere"), neon.Scalar("toTangent")
	const width = 2
	sums := slices.Collect(slices.Chunk(double.Zeros(6*width), width))
	vv, vdv, vdy, udu, ux, vdelta := sums[0], sums[1], sums[2], sums[3], sums[4], sums[5]
	neon.Over(neon.Len("z"), z, dz, y, dy, x).Each(width, func(c neon.Chunk) {
		u, du, v, dv, old := c.Load(z), c.Load(dz), c.Load(y), c.Load(dy), c.Load(x)
		neon.FMLS(v, u, toTangent)
		neon.FMUL(u, u, toSphere)
		neon.FMLS(vdy, v, dv)
		neon.FMLS(dv, du, toTangent)
		neon.FMUL(du, du, toSphere)
		c.Store(z, u)
		c.Store(dz, du)
		neon.FMLA(vv, v, v)
		neon.FMLA(ux, u, old)
		neon.FSUB(old, old, u)
		neon.FMLA(vdv, v, dv)
		neon.FMLA(udu, u, du)
		neon.FMLA(vdelta, v, old)
	})
	var folded neon.Vec
	for _, sum := range sums {
		folded = append(folded, neon.Fold(neon.FADD, sum)...)
	}
	append(neon.Sums(folded), double.Zeros(1)...).Store(neon.Word("sums"), 0)
}
