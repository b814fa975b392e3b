package main

import (
	"fmt"

	"github.com/proxystep/proxystep/asm/neon"
)

func tiledLoad() {
	neon.Func("load", "(sums *[8]float64, rows []float64, stride int, tiles []float64, single []float32, "+
		"a float64, src []float64, srcStride int, upper bool, i, left, right int)", load)
}

// A loader reads each block once, two rows at a time, and writes every copy.
type loader struct {
	stride, srcStride, tiles, single neon.X
	a, grid, sums                    neon.Vec
	upper                            bool
}

// ifGiven writes code that is skipped when a slice parameter is empty.
func ifGiven(name string, body func()) {
	neon.Scope(func() { neon.Unless(fmt.Sprintf("CBZ %v,", neon.Len(name)), body) })
}

// down calls visit with the addresses of so many rows.
func down(first, stride neon.X, count int, visit func(r int, row neon.X)) {
	neon.Scope(func() {
		row := neon.Make("MOVD %v", first)
		for r := range count {
			visit(r, row)
			neon.Op("ADD %v, %v", stride, row)
		}
	})
}

// read returns rows r and r+1 of the lower triangle, from the block at src, in so
// many registers each, and the same entries as a register for each column.
func (l loader) read(src neon.X, r, count int) (rows [2]neon.Vec, columns neon.Vec) {
	rows, columns = [2]neon.Vec{double.New(count), double.New(count)}, double.New(2*count)
	even, odd := columns.Every(2, 0), columns.Every(2, 1)
	if l.upper {
		down(src, l.srcStride, len(columns), func(c int, row neon.X) { columns[c:c+1].Load(row, 8*r) })
		neon.ZIP1(rows[0], even, odd)
		neon.ZIP2(rows[1], even, odd)
	} else {
		down(src, l.srcStride, 2, func(k int, row neon.X) { rows[k].Load(row, 0) })
		neon.Op("ADD %v<<1, %v", l.srcStride, src)
		neon.ZIP1(even, rows[0], rows[1])
		neon.ZIP2(odd, rows[0], rows[1])
	}
	return rows, columns
}

// block copies the block at src to its places below and above the diagonal.
func (l loader) block(src, below, above neon.X, diagonal bool) {
	src, below = neon.Make("MOVD %v", src), neon.Make("MOVD %v", below)
	for r := 0; r < height; r += 2 {
		neon.Scope(func() {
			count := across
			if diagonal {
				count = r/2 + 1
			}
			rows, columns := l.read(src, r, count)
			// Row r and column r+1 each hold an entry from outside the triangle.
			if diagonal {
				neon.Move(rows[0][r/2:], columns[r:])
				neon.Move(columns[r+1:], rows[1][r/2:])
			}
			ifGiven("rows", func() {
				down(above, l.stride, len(columns), func(c int, row neon.X) { columns[c:c+1].Store(row, 8*r) })
				down(below, l.stride, 2, func(k int, row neon.X) { rows[k].Store(row, 0) })
				neon.Op("ADD %v<<1, %v", l.stride, below)
			})
			for k, row := range rows {
				neon.Scope(func() { l.write(r+k, row, columns, diagonal) })
			}
		})
	}
}

// write stores row r of a block as a row of L, in each precision that is given.
func (l loader) write(r int, row, scratch neon.Vec, diagonal bool) {
	last := row[len(row)-1:]
	if diagonal && r%2 == 0 {
		neon.Op("FMOVD %[1]s, %[1]s", last[0].Float()) // which clears the lane above the diagonal
	}
	ifGiven("single", func() {
		neon.FABS(scratch, row)
		neon.FADD(l.sums.Repeat(r), l.sums.Repeat(r), scratch[:len(row)])
	})
	if diagonal {
		const one, half = 0x3ff << 52, 0x3fe << 52
		neon.Op("VMOVQ $%#x, $%#x, %s", [2]uint64{half, one}[r%2], uint64(half), scratch[0].Go())
		neon.FMUL(last, last, scratch)
	}
	ifGiven("tiles", func() { row.Store(l.tiles, r*line) })
	ifGiven("single", func() {
		v := scratch[:len(row)+len(row)%2]
		neon.Move(v, l.grid)
		neon.FMLA(v, row, l.a)
		neon.FSUB(v, v, l.grid)
		neon.Narrow(v).Store(l.single, r*line)
	})
}

// strip copies the blocks that start left of the diagonal, then the one on it.
func (l loader) strip() {
	i, left := neon.Word("i"), neon.Word("left")
	place := func(name string, stride, row, column neon.X) neon.X {
		p := neon.Base(name)
		neon.Op("MADD %v, %v, %v, %[2]v", stride, p, row)
		neon.Op("ADD %v<<3, %v", column, p)
		return p
	}
	neon.Scope(func() {
		row, column := i, left
		if l.upper {
			row, column = left, i
		}
		src, below, above := place("src", l.srcStride, row, column), place("rows", l.stride, i, left), place("rows", l.stride, left, i)
		count, step := least(i, neon.Word("right")), neon.Make("MOVD $%d", line/2)
		neon.Op("SUB %v, %v", left, count)
		neon.Op("ADD $%d, %v", height-1, count)
		neon.Count(count, height, func() {
			l.block(src, below, above, false)
			if l.upper {
				neon.Op("ADD %v<<3, %v", l.srcStride, src)
			} else {
				neon.Advance(line, src)
			}
			neon.Advance(line, below)
			neon.Op("ADD %v<<3, %v", l.stride, above)
			neon.Advance(height*line, l.tiles)
			neon.Op("ADD %v, %v", step, l.single) // to the other half of a tile, then to the next tile
			neon.Op("EOR $%d, %v", line/2^(height*line-line/2), step)
		})
	})
	neon.Op("CMP %v, %v", i, neon.Word("right"))
	neon.Unless("BLE", func() {
		corner := place("rows", l.stride, i, i)
		l.block(place("src", l.srcStride, i, i), corner, corner, true)
	})
}

func load() {
	l := loader{
		stride: strideBytes("stride"), srcStride: strideBytes("srcStride"), tiles: neon.Base("tiles"), single: neon.Base("single"),
		a: neon.Scalar("a"), grid: grid(), sums: double.Zeros(height),
	}
	upper := neon.Bool("upper")
	neon.Unless(fmt.Sprintf("CBNZ %v,", upper), l.strip)
	l.upper = true
	neon.Unless(fmt.Sprintf("CBZ %v,", upper), l.strip)
	addSums(neon.Word("sums"), l.sums)
}
