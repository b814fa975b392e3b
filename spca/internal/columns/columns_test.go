package columns

import (
	"context"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxystep/proxystep/internal/budget"
	"github.com/proxystep/proxystep/internal/cpu"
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
		Outer(blas64.General{Rows: m, Cols: m, Stride: m, Data: dst}, blas64.General{Rows: m, Cols: c.N, Stride: stride, Data: b}, new(budget.Budget))
		want := make([]float64, m*m)
		for k := range want {
			want[k] = floats.Dot(b[k/m*stride:][:c.N], b[k%m*stride:][:c.N])
		}
		c.Near("BBᵀ", dst, want)
	})
}

func TestLongPassesHeedTheBudget(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	spent := func() *budget.Budget { b := budget.New(ctx, 0); return &b }
	b, outer := mat.NewDense(40, 2000, nil).RawMatrix(), mat.NewDense(40, 40, nil).RawMatrix()
	var p Panels
	var sums [Width]float64
	if Outer(outer, b, spent()) || p.Load(b, 1, spent()) || p.Excess(sums[:], sums[:], 0, 1, spent()) {
		t.Error("a pass ran to its end")
	}
}

func TestLongRowsGoInPieces(t *testing.T) {
	kerneltest.Long(t, 3*cpu.Run+5, func(c *kerneltest.Case) {
		sums, squares, x, origin := make([]float64, c.N), make([]float64, c.N), c.Random(c.N), c.Random(c.N)
		d := floats.SubTo(make([]float64, c.N), x, origin)
		c.InPieces("AddMoments", c.N, cpu.Run, func() { AddMoments(sums, squares, x, origin) })
		c.Near("sums", sums, d)
		c.InPieces("Standardize", c.N, cpu.Run, func() { Standardize(x, x, origin, d) })
		c.Near("squares", squares, x)
	})
}
