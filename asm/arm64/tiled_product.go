package main

import (
	"fmt"
	"math"

	"github.com/proxystep/proxystep/asm/neon"
)

func tiledProducts() {
	neon.Func("narrow", "(dst []float32, stride int, a float64, x []float64)", narrow)
	neon.Func("widen", "(dst []float64, a float64, x []float32)", widen)
	neon.Func("symvDouble", "(dst, l, x []float64, from, to, left, right int)", func() { symvTiles(double) })
	neon.Func("symvSingle", "(dst, l, x []float32, from, to, left, right int)", func() { symvTiles(neon.Single) })
	neon.Func("symvSmall", "(dst, rows, x []float64)", symvSmall)
}

// grid returns the constant with which narrowGo rounds.
func grid() neon.Vec { return neon.Bits(math.Float64bits(0x1p-8)) }

func narrow() {
	dst, stride, a, x := neon.Base("dst"), neon.Word("stride"), neon.Scalar("a"), neon.Base("x")
	grid := grid()
	neon.Count(neon.Len("x"), 16, func() {
		v := double.New(8)
		neon.Move(v, grid)
		neon.FMLA(v, double.Load(8, x, 0), a)
		neon.FSUB(v, v, grid)
		neon.Narrow(v).Store(dst, 0)
		neon.Advance(2*line, x)
		neon.Op("ADD %v<<2, %v", stride, dst)
	})
}

func widen() {
	dst, a, x := neon.Base("dst"), neon.Scalar("a"), neon.Base("x")
	neon.Count(neon.Len("dst"), 16, func() {
		v := neon.Widen(neon.Single.Load(4, x, 0))
		neon.FMUL(v, v, a)
		v.Store(dst, 0)
		neon.Advance(line, x)
		neon.Advance(2*line, dst)
	})
}

// symvTiles reads the tiles of a piece in one stream.
func symvTiles(p neon.Precision) {
	dst, tile, x, n := neon.Base("dst"), neon.Base("l"), neon.Base("x"), neon.Len("dst")
	i, to, left, right := neon.Word("from"), neon.Word("to"), neon.Word("left"), neon.Word("right")
	width := across * p.Lanes()
	lastRow, lastColumn := neon.Make("SUB $%d, %v", height, n), neon.Make("SUB $%d, %v", width, n)
	neon.Unless(fmt.Sprintf("CBNZ %v,", i), func() {
		zeros, next := p.Zeros(1).Repeat(0)[:across], neon.Make("MOVD %v", dst)
		neon.Count(n, width, func() {
			zeros.Store(next, 0)
			neon.Advance(line, next)
		})
		zeros.Store(at(p, dst, lastColumn), 0)
	})
	neon.Do(func() {
		first := least(i, lastRow)
		s := newStrip(p, at(p, x, first))
		last := least(neon.Make("AND $%d, %v", -width, i), right)
		neon.Scope(func() {
			dst, x := at(p, dst, left), at(p, x, left)
			neon.Count(neon.Make("SUB %v, %v", left, last), width, func() {
				s.addTile(dst, x, func(r int) neon.Vec { return p.Load(across, tile, r*line) })
				neon.Advance(line, dst, x)
				neon.Advance(height*line, tile)
			})
		})
		neon.Op("CMP %v, %v", right, last)
		neon.Unless("BEQ", func() {
			column := least(last, lastColumn)
			// diagonal adds the last tile, where the diagonal starts in the given column.
			diagonal := func(start int) {
				s.addTile(at(p, dst, column), at(p, x, column), func(r int) neon.Vec {
					return p.Load((start+r)/p.Lanes()+1, tile, r*line)
				})
			}
			if width == height {
				diagonal(0)
			} else {
				neon.Unless(fmt.Sprintf("TBNZ $3, %v,", i), func() { diagonal(0) })
				neon.Unless(fmt.Sprintf("TBZ $3, %v,", i), func() { diagonal(height) })
			}
			neon.Advance(height*line, tile)
		})
		addSums(at(p, dst, first), s.dots)
		neon.Op("ADD $%d, %v", height, i)
		neon.Op("CMP %v, %v", to, i)
	}, "BLT")
}

// symvSmall adds up the rows, each of its first 8 and its last 8 entries.
func symvSmall() {
	dst, row, x, n := neon.Base("dst"), neon.Base("rows"), neon.Base("x"), neon.Len("dst")
	end, sums := at(double, dst, n), double.Zeros(2*across)
	neon.Count(n, 1, func() {
		weight := double.New(1)
		neon.Op("FMOVD.P 8(%v), %s", x, weight[0].Float())
		neon.FMLA(sums, double.Load(len(sums), row, 0), weight.Lane(0))
		neon.Advance(2*line, row)
	})
	sums[across:].Store(end, -line)
	sums[:across].Store(dst, 0)
}
