package main

import (
	"fmt"

	"github.com/proxystep/proxystep/asm/neon"
)

func kernelRows() {
	const symv = "(dst, a []float64, stride int, x []float64, done int)"
	neon.Func("addRows", "(dst, a []float64, stride int, x []float64, set uint64, keep bool)", addRows)
	neon.Func("dotRows", "(dst *[8]float64, a []float64, stride int, x []float64)", dotRows)
	neon.Func("symvLower", symv, symvLower)
	neon.Func("symvUpper", symv, symvUpper)
}

// addRows holds a chunk of dst in registers while it walks the bits of set, which
// must not be empty.
func addRows() {
	dst, a, stride, x := neon.Base("dst"), neon.Base("a"), strideBytes("stride"), neon.Base("x")
	set, keep := neon.Word("set"), neon.Bool("keep")
	neon.Over(neon.Len("dst"), dst, a).Each(16, func(c neon.Chunk) {
		sums, left := double.New(c.Width), neon.Make("MOVD %v", set)
		neon.Unless(fmt.Sprintf("CBNZ %v,", keep), sums.Clear)
		neon.Unless(fmt.Sprintf("CBZ %v,", keep), func() { c.LoadTo(sums, dst) })
		neon.Do(func() {
			i, weight := neon.Make("RBIT %v", left), double.New(1)
			neon.Op("CLZ %[1]v, %[1]v", i)
			neon.Op("FMOVD (%v)(%v<<3), %s", x, i, weight[0].Float())
			row, part := neon.Make("MADD %v, %v, %v", stride, a, i), c
			part.Width = min(c.Width, 8) // all that the registers can hold
			for k := 0; k < c.Width; k += part.Width {
				part.Offset = 16 * k
				neon.Scope(func() { neon.FMLA(sums[k:], part.Load(row), weight.Lane(0)) })
			}
			neon.Op("ANDS %v, %v", neon.Make("SUB $1, %v", left), left)
		}, "BNE")
		c.Store(dst, sums)
	})
}

func dotRows() {
	rows, x, sums := rowsFrom(neon.Base("a"), strideBytes("stride")), neon.Base("x"), double.Zeros(height)
	neon.Over(neon.Len("x"), append(rows, x)...).Each(4, func(c neon.Chunk) {
		xs := c.Load(x)
		for r := 0; r < height; r += 4 {
			neon.Scope(func() {
				var block neon.Vec
				for _, row := range rows[r : r+4] {
					block = append(block, c.Load(row)...)
				}
				for k := range xs {
					neon.FMLA(sums[r:], block.Every(c.Width, k), xs.Repeat(k))
				}
			})
		}
	})
	neon.Sums(sums).Store(neon.Word("dst"), 0)
}

// A walk is a strip of a matrix of whole rows, and the tile that it has reached.
type walk struct {
	strip
	rows   []neon.X
	dst, x neon.X
}

func (w walk) advance() { neon.Advance(line, append(w.rows, w.dst, w.x)...) }

// addTiles crosses the given number of columns.
func (w walk) addTiles(columns neon.X) {
	neon.Count(columns, height, func() {
		w.addTile(w.dst, w.x, func(r int) neon.Vec { return double.Load(across, w.rows[r], 0) })
		w.advance()
	})
}

// setDiagonal starts the strip's entries of dst, from the tile on the diagonal. It
// goes by blocks of 2×2, and completes those on the diagonal by symmetry.
func (w walk) setDiagonal(lower bool) {
	sums := double.Zeros(across)
	for k := range across {
		neon.Scope(func() {
			r, lo, hi := 2*k, k, across
			if lower {
				lo, hi = 0, k+1
			}
			top, bottom := double.Load(hi-lo, w.rows[r], 16*lo), double.Load(hi-lo, w.rows[r+1], 16*lo)
			block := neon.Vec{top[k-lo], bottom[k-lo]}
			if lower {
				neon.ZIP1(block[:1], block, block[1:])
				w.addRows(r, top[:k], bottom[:k], w.weights, sums)
			} else {
				neon.ZIP2(block[1:], block, block[1:])
				w.addRows(r, top[1:], bottom[1:], w.weights[k+1:], sums[k+1:])
			}
			neon.FMLA(w.dots[r:], block, w.weights.Repeat(k))
		})
	}
	sums.Store(w.dst, 0)
}

func symvLower() {
	dst, a, stride, x, i := neon.Base("dst"), neon.Base("a"), strideBytes("stride"), neon.Base("x"), neon.Word("done")
	neon.Count(neon.Make("SUB %v, %v", i, neon.Len("dst")), height, func() {
		rows := rowsFrom(neon.Make("MADD %v, %v, %v", stride, a, i), stride)
		w := walk{newStrip(double, at(double, x, i)), rows, neon.Make("MOVD %v", dst), neon.Make("MOVD %v", x)}
		w.addTiles(neon.Make("MOVD %v", i))
		w.setDiagonal(true)
		addSums(w.dst, w.dots)
		neon.Op("ADD $%d, %v", height, i)
	})
}

func symvUpper() {
	dst, a, stride, x, done := neon.Base("dst"), neon.Base("a"), strideBytes("stride"), neon.Base("x"), neon.Word("done")
	i := neon.Make("SUB %v, %v", done, neon.Len("dst"))
	neon.Count(i, height, func() {
		rows := rowsFrom(at(double, neon.Make("MADD %v, %v, %v", stride, a, i), i), stride)
		w := walk{rows: rows, dst: at(double, dst, i), x: at(double, x, i)}
		w.strip = newStrip(double, w.x)
		w.setDiagonal(false)
		w.advance()
		w.addTiles(neon.Make("MOVD %v", done))
		addSums(at(double, dst, i), w.dots)
		neon.Op("ADD $%d, %v", height, done)
	})
}
