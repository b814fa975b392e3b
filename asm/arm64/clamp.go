package main

import (
	"math"

	"github.com/proxystep/proxystep/asm/neon"
)

func clamp() { neon.Func("above", "(dst, x []float64, halfLevel float64) float64", above) }

func above() {
	dst, x, halfLevel := neon.Base("dst"), neon.Base("x"), neon.Scalar("halfLevel")
	half, sum := neon.Bits(math.Float64bits(0.5)), double.Zeros(4)
	neon.Over(neon.Len("dst"), dst, x).Each(4, func(c neon.Chunk) {
		v := result(neon.FMUL, c.Load(x), half)
		magnitude := result(neon.FABD, v, halfLevel)
		neon.FSUB(v, v, halfLevel)
		neon.FADD(v, v, magnitude)
		c.Store(dst, v)
		c.Trim(v)
		neon.FADD(sum, sum, v)
	})
	neon.Return(0, neon.Sum(sum))
}
