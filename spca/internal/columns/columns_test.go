package columns

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/proxystep/proxystep/internal/testkit/kerneltest"
)

func TestAddMoments(t *testing.T) {
	kerneltest.Run(t, func(c *kerneltest.Case) {
		sums, squares, x, origin := c.Random(c.N), c.Random(c.N), c.Random(c.N), c.Random(c.N)
		d := floats.SubTo(make([]float64, c.N), x, origin)
		wantSums, wantSquares := slices.Clone(sums), slices.Clone(squares)
		floats.Add(wantSums, d)
		floats.Add(wantSquares, floats.MulTo(d, d, d))
		AddMoments(sums, squares, x, origin)
		c.Near("sums", sums, wantSums)
		c.Near("squares", squares, wantSquares)
	})
}

func TestStandardize(t *testing.T) {
	kerneltest.Run(t, func(c *kerneltest.Case) {
		dst, x, means, factors := c.NaNs(c.N), c.Random(c.N), c.Random(c.N), c.Random(c.N)
		want := floats.SubTo(make([]float64, c.N), x, means)
		floats.Mul(want, factors)
		Standardize(dst, x, means, factors)
		c.Near("dst", dst, want)
	})
}

func TestOuter(t *testing.T) {
	kerneltest.Run(t, func(c *kerneltest.Case) {
		m, stride := 1+(c.N+6)%13, c.N+c.N%3
		b, dst := c.Random((m-1)*stride+c.N), c.NaNs(m*m)
		Outer(blas64.General{Rows: m, Cols: m, Stride: m, Data: dst}, blas64.General{Rows: m, Cols: c.N, Stride: stride, Data: b})
		want := make([]float64, m*m)
		for k := range want {
			want[k] = floats.Dot(b[k/m*stride:][:c.N], b[k%m*stride:][:c.N])
		}
		c.Near("BBᵀ", dst, want)
	})
}
