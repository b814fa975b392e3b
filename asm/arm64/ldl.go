package main

import (
	"math"

	"github.com/proxystep/proxystep/asm/neon"
)

func ldl() {
	neon.Func("update", "(tile *[64]float64, u, l []float64)", update)
	neon.Func("eliminate", "(tile *[64]float64, inverse *[8]float64, u, l []float64)", eliminate)
	neon.Func("pivot", "(tile *[64]float64, inverse *[8]float64, u, l []float64, size int)", pivot)
	neon.Func("forward", "(own *[8]float64, l, x []float64)", forward)
	neon.Func("backward", "(x, l []float64, own *[8]float64)", backward)
}

// A band is four rows of a tile, in registers. u and l point past what has been
// subtracted from it.
type band struct {
	row        int
	columns    []neon.Vec
	tile, u, l neon.X
}

// offset returns where column c of the band is in a tile.
func (b band) offset(c int) int { return c*line + 8*b.row }

// withBand loads the first columns of a band, subtracts u·lᵀ but for their last
// spare values, and calls finish.
func withBand(row, columns, spare int, finish func(band)) {
	neon.Scope(func() {
		b := band{row: row, tile: neon.Word("tile"), u: neon.Base("u"), l: neon.Base("l")}
		for c := range columns {
			b.columns = append(b.columns, double.Load(2, b.tile, b.offset(c)))
		}
		const unroll = 2
		neon.Count(neon.Make("SUB $%d, %v", spare, neon.Len("u")), unroll*height, func() {
			for k := range unroll {
				v, weights := double.Load(2, b.u, b.offset(k)), double.Load(columns/2, b.l, k*line)
				for c, column := range b.columns {
					neon.FMLS(column, v, weights.Lane(c))
				}
			}
			neon.Advance(unroll*line, b.u, b.l)
		})
		finish(b)
	})
}

// sweep subtracts from each later column the multiple of column c that column c
// of the tile at from gives.
func (b band) sweep(c int, from neon.X) {
	neon.Scope(func() {
		first := (c + 1) &^ 1
		weights := double.Load((len(b.columns)-first)/2, from, c*line+8*first)
		for k := c + 1; k < len(b.columns); k++ {
			neon.FMLS(b.columns[k], b.columns[c], weights.Lane(k-first))
		}
	})
}

func update() {
	for row := 0; row < height; row += 4 {
		withBand(row, height, 0, func(b band) {
			for c, column := range b.columns {
				column.Store(b.tile, b.offset(c))
			}
		})
	}
}

func eliminate() {
	for row := 0; row < height; row += 4 {
		withBand(row, height, height*height, func(b band) {
			inverse := double.Load(across, neon.Word("inverse"), 0)
			for c, column := range b.columns {
				b.sweep(c, b.l)
				column.Store(b.u, b.offset(c))
				neon.FMUL(column, column, inverse.Lane(c))
				column.Store(b.tile, b.offset(c))
			}
		})
	}
}

// pivot leaves out the columns to the right of a band's part of the diagonal.
func pivot() {
	for row := 0; row < height; row += 4 {
		withBand(row, row+4, height*height, func(b band) {
			inverse, size, one, scale := neon.Word("inverse"), neon.Word("size"), neon.Bits(math.Float64bits(1)), double.New(1)
			for c, column := range b.columns {
				neon.Op("CMP $%d, %v", c, size)
				neon.Unless("BLE", func() {
					column.Store(b.u, b.offset(c))
					if q := scale[0].Float(); c < row {
						neon.Op("FMOVD %d(%v), %s", 8*c, inverse, q)
					} else {
						neon.Op("VDUP %s.D[%d], %s.D2", column[(c-row)/2].Go(), c%2, scale[0].Go())
						neon.Op("FDIVD %[1]s, %[2]s, %[1]s", q, one[0].Float())
						neon.Op("FMOVD %s, %d(%v)", q, 8*c, inverse)
					}
					neon.FMUL(column, column, scale.Lane(0))
					column.Store(b.tile, b.offset(c))
					b.sweep(c, b.u)
				})
			}
		})
	}
}

func forward() {
	own, l, x := neon.Word("own"), neon.Base("l"), neon.Base("x")
	sums := append(double.Load(across, own, 0), double.Zeros(across)...)
	neon.Count(neon.Len("x"), height, func() {
		weights := double.Load(across, x, 0)
		for k := range height {
			neon.Scope(func() { neon.FMLS(sums[k%2*across:], double.Load(across, l, k*line), weights.Lane(k)) })
		}
		neon.Advance(height*line, l)
		neon.Advance(line, x)
	})
	neon.FADD(sums, sums, sums[across:])
	sums[:across].Store(own, 0)
}

func backward() {
	x, l, own := neon.Base("x"), neon.Base("l"), double.Load(across, neon.Word("own"), 0)
	neon.Count(neon.Len("x"), 4, func() {
		columns, v := double.Load(4*across, l, 0), double.Load(2, x, 0)
		dots := columns.Every(across, 0)
		neon.FMUL(dots, dots, own.Repeat(0))
		for k := 1; k < across; k++ {
			neon.FMLA(dots, columns.Every(across, k), own.Repeat(k))
		}
		neon.FSUB(v, v, neon.Sums(dots))
		v.Store(x, 0)
		neon.Advance(4*line, l)
		neon.Advance(4*8, x)
	})
}
