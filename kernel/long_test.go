package kernel

import (
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"github.com/proxystep/proxystep/internal/cpu"
	"github.com/proxystep/proxystep/internal/testkit/alloc"
	"github.com/proxystep/proxystep/internal/testkit/kerneltest"
)

func TestLongVectorsGoInPieces(t *testing.T) {
	kerneltest.Long(t, 2*cpu.Run+3, func(c *kerneltest.Case) {
		x, y, got, want := c.Random(c.N), c.Random(c.N), make([]float64, c.N), make([]float64, c.N)
		for name, twins := range map[string][2]func() float64{
			"Dot":           {func() float64 { return Dot(x, y) }, func() float64 { return dotGo(x, y) }},
			"Asum":          {func() float64 { return Asum(x) }, func() float64 { return asumGo(x) }},
			"Scale":         {func() float64 { Scale(got, 3, x); return 0 }, func() float64 { scaleGo(want, 3, x); return 0 }},
			"Combine":       {func() float64 { Combine(got, 3, x, 2, y); return 0 }, func() float64 { combineGo(want, 3, x, 2, y); return 0 }},
			"SoftThreshold": {func() float64 { return SoftThreshold(got, x, 0.5) }, func() float64 { return softThresholdGo(want, x, 0.5) }},
			"dotAxpy":       {func() float64 { return dotAxpy(got, x, y, 2) }, func() float64 { return dotAxpyGo(want, x, y, 2) }},
		} {
			c.InPieces(name, c.N, cpu.Run, func() { c.Near(name, []float64{twins[0]()}, []float64{twins[1]()}) })
			c.Near(name, got, want)
			if allocs := alloc.Count(func() { twins[0](); twins[1]() }); allocs != 0 {
				c.Errorf("%s: %v allocations", name, allocs)
			}
		}
	})
}

func TestRowsGoInPieces(t *testing.T) {
	for _, shape := range [][2]int{{19, 2*cpu.Run + 3}, {2000, 100}} {
		kerneltest.Long(t, shape[1], func(c *kerneltest.Case) {
			a := general(c, shape[0], c.N)
			x, weights, got := c.Random(c.N), c.Random(a.Rows), c.NaNs(c.N)
			sum, gram := make([]float64, c.N), make([]float64, c.N)
			for i, w := range weights {
				row := a.Data[i*a.Stride:][:c.N]
				floats.AddScaled(sum, w, row)
				floats.AddScaled(gram, floats.Dot(row, x), row)
			}
			c.N += a.Rows
			c.InPieces("SumRows", a.Rows*a.Cols, cpu.Piece, func() { SumRows(got, a, weights) })
			c.Near("SumRows", got, sum)
			c.InPieces("Gram", a.Rows*a.Cols, cpu.Piece, func() { Gram(got, a, x) })
			c.Near("Gram", got, gram)
			if allocs := alloc.Count(func() { SumRows(got, a, weights); Gram(got, a, x) }); allocs != 0 {
				c.Errorf("%v allocations", allocs)
			}
		})
	}
}

// At stride 1 the rows overlap, and hold a Hankel matrix of any order in little memory.
func TestSymvGoesInPieces(t *testing.T) {
	n := cpu.Run + 3*tile
	if testing.Short() {
		n = 1000
	}
	kerneltest.Long(t, n, func(c *kerneltest.Case) {
		a, x, want := c.Random(2*n-1), c.Random(n), make([]float64, n)
		for i := range want {
			want[i] = floats.Dot(a[i:i+n], x)
		}
		for _, uplo := range []blas.Uplo{blas.Lower, blas.Upper} {
			got := c.NaNs(n)
			c.InPieces("Symv", n*n/2, cpu.Piece, func() { symvTiles(got, a, 1, x, uplo) })
			c.Near("Symv", got, want)
		}
	})
}
