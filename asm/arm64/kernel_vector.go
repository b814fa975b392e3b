package main

import "github.com/proxystep/proxystep/asm/neon"

func kernelVectors() {
	neon.Func("dot", "(x, y []float64) float64", dot)
	neon.Func("asum", "(x []float64) float64", asum)
	neon.Func("scale", "(dst []float64, a float64, x []float64)", scale)
	neon.Func("combine", "(dst []float64, a float64, x []float64, b float64, y []float64)", combine)
	neon.Func("softThreshold", "(dst, x []float64, t float64) float64", softThreshold)
	neon.Func("support", "(x []float64) uint64", support)
	neon.Func("dotAxpy", "(dst, row, x []float64, a float64) float64", dotAxpy)
}

func dot() {
	x, y, sum := neon.Base("x"), neon.Base("y"), double.Zeros(8)
	neon.Over(neon.Len("x"), x, y).Each(8, func(c neon.Chunk) {
		neon.FMLA(sum, c.Load(x), c.Load(y))
	})
	neon.Return(0, neon.Sum(sum))
}

// magnitudes returns the chunk of |x|.
func magnitudes(c neon.Chunk, x neon.X) neon.Vec {
	v := c.Load(x)
	neon.FABS(v, v)
	return v
}

func asum() {
	x, sum := neon.Base("x"), double.Zeros(4)
	neon.Over(neon.Len("x"), x).Each(4, func(c neon.Chunk) {
		neon.FADD(sum, sum, magnitudes(c, x))
	})
	neon.Return(0, neon.Sum(sum))
}

func scale() {
	dst, a, x := neon.Base("dst"), neon.Scalar("a"), neon.Base("x")
	neon.Over(neon.Len("dst"), dst, x).Each(4, func(c neon.Chunk) {
		v := c.Load(x)
		neon.FMUL(v, v, a)
		c.Store(dst, v)
	})
}

// combination returns the chunk of a·x + b·y.
func combination(c neon.Chunk, a neon.Vec, x neon.X, b neon.Vec, y neon.X) neon.Vec {
	v := c.Load(x)
	neon.FMUL(v, v, a)
	neon.FMLA(v, c.Load(y), b)
	return v
}

func combine() {
	dst, a, x, b, y := neon.Base("dst"), neon.Scalar("a"), neon.Base("x"), neon.Scalar("b"), neon.Base("y")
	neon.Over(neon.Len("dst"), dst, x, y).Each(4, func(c neon.Chunk) {
		c.Store(dst, combination(c, a, x, b, y))
	})
}

// interval loads a parameter t, and returns −t and t.
func interval(name string) (low, high neon.Vec) {
	low, high = double.New(1), neon.Scalar(name)
	neon.FNEG(low, high)
	return low.Repeat(0), high
}

// clamped returns the numbers nearest v in [low, high].
func clamped(v, low, high neon.Vec) neon.Vec {
	v = result(neon.FMINNM, v, high)
	neon.FMAXNM(v, v, low)
	return v
}

func softThreshold() {
	dst, x, sum := neon.Base("dst"), neon.Base("x"), double.Zeros(4)
	low, high := interval("t")
	neon.Over(neon.Len("dst"), dst, x).Each(4, func(c neon.Chunk) {
		v := c.Load(x)
		neon.FSUB(v, v, clamped(v, low, high))
		c.Store(dst, v)
		neon.FABS(v, v)
		neon.FADD(sum, sum, v)
	})
	neon.Return(0, neon.Sum(sum))
}

// support takes a byte of the set at a time: it packs 8 masks into one register,
// keeps a different bit of each, and adds them.
func support() {
	x, n, set, position := neon.Base("x"), neon.Len("x"), neon.Make("MOVD ZR"), neon.Make("MOVD ZR")
	magnitude, bits := neon.Bits(1<<63-1), double.New(1)[0].Go()
	neon.Op("VMOVQ $0x0008000400020001, $0x0080004000200010, %s", bits)
	insert := func(found neon.X, count int) {
		neon.Op("LSL %v, %v", position, found)
		neon.Op("ORR %v, %v", found, set)
		neon.Op("ADD $%d, %v", count, position)
		neon.Advance(8*count, x)
	}
	neon.Count(n, 8, func() {
		masks := double.Load(4, x, 0)
		neon.CMTST(masks, masks, magnitude)
		v := []string{masks[0].Go(), masks[1].Go(), masks[2].Go(), masks[3].Go()}
		neon.Op("VUZP1 %s.S4, %[2]s.S4, %[2]s.S4", v[1], v[0])
		neon.Op("VUZP1 %s.S4, %[2]s.S4, %[2]s.S4", v[3], v[2])
		neon.Op("VUZP1 %s.H8, %[2]s.H8, %[2]s.H8", v[2], v[0])
		neon.Op("VAND %s.B16, %[2]s.B16, %[2]s.B16", bits, v[0])
		neon.Op("VADDV %[1]s.H8, %[1]s", v[0])
		insert(neon.Make("VMOV %s.S[0]", v[0]), 8)
	})
	neon.Op("AND $7, %v", n)
	neon.Count(n, 1, func() {
		neon.Op("TST $%#x, %v", uint64(1<<63-1), neon.Make("MOVD (%v)", x))
		insert(neon.Make("CSET NE"), 1)
	})
	neon.ReturnWord(0, set)
}

func dotAxpy() {
	dst, row, x, a, sum := neon.Base("dst"), neon.Base("row"), neon.Base("x"), neon.Scalar("a"), double.Zeros(4)
	neon.Over(neon.Len("dst"), dst, row, x).Each(4, func(c neon.Chunk) {
		v, d := c.Load(row), c.Load(dst)
		neon.FMLA(sum, v, c.Load(x))
		neon.FMLA(d, v, a)
		c.Store(dst, d)
	})
	neon.Return(0, neon.Sum(sum))
}
