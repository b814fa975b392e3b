package main

import "github.com/proxystep/proxystep/asm/neon"

func tiledBounds() {
	neon.Func("boundRows", "(a []float64, step, count, length, growth int) float64", boundRows)
	neon.Func("skew", "(a []float64, stride, i, left, right int) (bound, gap float64)", skew)
}

func boundRows() {
	a, step, length, growth, top := neon.Base("a"), strideBytes("step"), neon.Word("length"), neon.Word("growth"), double.Zeros(8)
	neon.Count(neon.Word("count"), 1, func() {
		row := neon.Make("MOVD %v", a)
		neon.Over(neon.Make("MOVD %v", length), row).Each(8, func(c neon.Chunk) { neon.FMAX(top, top, magnitudes(c, row)) })
		neon.Op("ADD %v, %v", step, a)
		neon.Op("ADD %v, %v", growth, length)
	})
	neon.Return(0, neon.Max(top))
}

// skew compares two columns of the strip at a time with the two rows that mirror
// them. An odd column at the end is taken with the one before.
func skew() {
	a, stride, i, j, right := neon.Base("a"), strideBytes("stride"), neon.Word("i"), neon.Word("left"), neon.Word("right")
	bound, gap := double.Zeros(across), double.Zeros(across)
	neon.Op("CMP %v, %v", i, right)
	neon.Unless("BLE", func() { neon.Op("ADD $%d, %v, %v", height, i, right) })
	rows, mirror, last := rowsFrom(neon.Make("MADD %v, %v, %v", stride, a, i), stride), at(double, a, i), neon.Make("SUB $2, %v", right)
	neon.Do(func() {
		column := least(j, last)
		first := neon.Make("MADD %v, %v, %v", stride, mirror, column)
		upper, lower := double.Load(across, first, 0), double.Load(across, neon.Make("ADD %v, %v", stride, first), 0)
		neon.Op("LSL $3, %v", column)
		for half, zip := range []func(d, n, m neon.Vec){neon.ZIP1, neon.ZIP2} {
			neon.Scope(func() {
				own, difference := double.New(across), result(zip, upper, lower)
				for k := range own {
					neon.Scope(func() { own[k:k+1].Load(neon.Make("ADD %v, %v", column, rows[2*k+half]), 0) })
				}
				neon.FABD(difference, difference, own)
				neon.FABS(own, own)
				neon.FMAX(gap, gap, difference)
				neon.FMAX(bound, bound, own)
			})
		}
		neon.Op("ADD $2, %v", j)
		neon.Op("CMP %v, %v", right, j)
	}, "BLT")
	neon.Return(0, neon.Max(bound))
	neon.Return(1, neon.Max(gap))
}
