package main

import "github.com/proxystep/proxystep/asm/neon"

func shrink() {
	neon.Func("weighted", "(dst, x, w []float64, t float64) float64", weighted)
	neon.Func("weightedSum", "(x, w []float64) float64", weightedSum)
	neon.Func("jumps", "(x, next []float64) float64", jumps)
	neon.Func("peak", "(x []float64) (largest, sum float64)", peak)
	neon.Func("excess", "(x []float64, level float64) (sum, count float64)", excess)
	neon.Func("clip", "(dst, x []float64, level float64)", clip)
	neon.Func("groupSquares", "(squares, x []float64, sizes []int)", groupSquares)
	neon.Func("groupShares", "(squares, w []float64, t, least float64) float64", groupShares)
	neon.Func("groupScale", "(dst, x, shares []float64, groups []uint8)", groupScale)
}

func weighted() {
	dst, x, w, t, sum := neon.Base("dst"), neon.Base("x"), neon.Base("w"), neon.Scalar("t"), double.Zeros(4)
	neon.Over(neon.Len("dst"), dst, x, w).Each(4, func(c neon.Chunk) {
		v, weights, low, high := c.Load(x), c.Load(w), double.New(c.Width), double.New(c.Width)
		neon.FMUL(high, weights, t)
		neon.FNEG(low, high)
		neon.FSUB(v, v, clamped(v, low, high))
		c.Store(dst, v)
		neon.FABS(v, v)
		neon.FMLA(sum, v, weights)
	})
	neon.Return(0, neon.Sum(sum))
}

func weightedSum() {
	x, w, sum := neon.Base("x"), neon.Base("w"), double.Zeros(4)
	neon.Over(neon.Len("x"), x, w).Each(4, func(c neon.Chunk) {
		neon.FMLA(sum, magnitudes(c, x), c.Load(w))
	})
	neon.Return(0, neon.Sum(sum))
}

func jumps() {
	x, next, sum := neon.Base("x"), neon.Base("next"), double.Zeros(4)
	neon.Over(neon.Len("x"), x, next).Each(4, func(c neon.Chunk) {
		v := c.Load(x)
		neon.FABD(v, v, c.Load(next))
		neon.FADD(sum, sum, v)
	})
	neon.Return(0, neon.Sum(sum))
}

func peak() {
	x, top, sum := neon.Base("x"), double.Zeros(4), double.Zeros(4)
	neon.Over(neon.Len("x"), x).Each(4, func(c neon.Chunk) {
		v := magnitudes(c, x)
		neon.FMAX(top, top, v)
		neon.FADD(sum, sum, v)
	})
	neon.Return(0, neon.Max(top))
	neon.Return(1, neon.Sum(sum))
}

func excess() {
	x, level, zero := neon.Base("x"), neon.Scalar("level"), double.Zeros(1).Repeat(0)
	sum, count := double.Zeros(4), double.Zeros(4)
	neon.Over(neon.Len("x"), x).Each(4, func(c neon.Chunk) {
		v := magnitudes(c, x)
		neon.FSUB(v, v, level)
		neon.FMAX(v, v, zero)
		neon.FADD(sum, sum, v)
		neon.CMTST(v, v, v)
		neon.SUB(count, count, v)
	})
	neon.UCVTF(count, count)
	neon.Return(0, neon.Sum(sum))
	neon.Return(1, neon.Sum(count))
}

func clip() {
	dst, x := neon.Base("dst"), neon.Base("x")
	low, high := interval("level")
	neon.Over(neon.Len("dst"), dst, x).Each(4, func(c neon.Chunk) {
		c.Store(dst, clamped(c.Load(x), low, high))
	})
}

func groupSquares() {
	squares, x, sizes := neon.Base("squares"), neon.Base("x"), neon.Base("sizes")
	neon.Count(neon.Len("squares"), 1, func() {
		size, group, sum := neon.Make("MOVD.P 8(%v)", sizes), neon.Make("MOVD %v", x), double.Zeros(2)
		neon.Op("ADD %v<<3, %v", size, x)
		neon.Over(size, group).Each(2, func(c neon.Chunk) {
			v := c.Load(group)
			neon.FMLA(sum, v, v)
		})
		neon.Op("FMOVD.P %s, 8(%v)", neon.Sum(sum)[0].Float(), squares)
	})
}

func groupShares() {
	squares, w, t, least, sum := neon.Base("squares"), neon.Base("w"), neon.Scalar("t"), neon.Scalar("least"), double.Zeros(4)
	neon.Count(neon.Len("squares"), 8, func() {
		length, weights, left := double.Load(4, squares, 0), double.Load(4, w, 0), double.New(4)
		neon.FSQRT(length, length)
		neon.FMAX(length, length, least)
		neon.FMUL(left, weights, t)
		neon.FMINNM(left, left, length)
		neon.FSUB(left, length, left)
		neon.FMLA(sum, left, weights)
		neon.FDIV(left, left, length)
		left.Store(squares, 0)
		neon.Advance(line, squares, w)
	})
	neon.Return(0, neon.Sum(sum))
}

func groupScale() {
	dst, x, shares, groups := neon.Base("dst"), neon.Base("x"), neon.Base("shares"), neon.Base("groups")
	zero := double.Zeros(1).Repeat(0)
	neon.Count(neon.Len("dst"), 8, func() {
		v, factors := double.Load(4, x, 0), double.New(8)
		for k, r := range factors {
			neon.Op("FMOVD (%v)(%v<<3), %s", shares, neon.Make("MOVBU %d(%v)", k, groups), r.Float())
		}
		pairs := factors.Every(2, 0)
		neon.ZIP1(pairs, pairs, factors.Every(2, 1))
		neon.FMUL(v, v, pairs)
		neon.FADD(v, v, zero)
		v.Store(dst, 0)
		neon.Advance(line, dst, x)
		neon.Advance(8, groups)
	})
}
