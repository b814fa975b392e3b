package spca

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
)

// A covariance is the operator C, held as itself or as a factor B with C = BᵀB.
// Either way it has a column for each variable.
type covariance struct {
	blas64.General
	factored bool
}

func (c *covariance) resize(rows, cols int, factored bool) {
	c.Rows, c.Cols, c.Stride, c.factored = rows, cols, vector.Stride(cols), factored
	vector.Resize(&c.Data, rows*c.Stride)
}

func (c *covariance) row(i int) []float64 { return c.Data[i*c.Stride:][:c.Cols] }

func (c *covariance) Dim() int { return c.Cols }

func (c *covariance) Apply(dst, x []float64) {
	switch {
	case c.factored:
		kernel.Gram(dst, c.General, x)
	case bits.OnesCount64(kernel.Support(x)) <= 32: // x looks sparse
		kernel.SumRows(dst, c.General, x)
	default:
		kernel.Symv(dst, blas64.Symmetric{N: c.Cols, Stride: c.Stride, Data: c.Data, Uplo: blas.Lower}, x)
	}
}

// column sets dst to column j of C. scratch has an entry for each row.
func (c *covariance) column(dst []float64, j int, scratch []float64) {
	if !c.factored {
		copy(dst, c.row(j))
		return
	}
	for i := range scratch {
		scratch[i] = c.Data[i*c.Stride+j]
	}
	kernel.SumRows(dst, c.General, scratch)
}

// restrict makes c the covariance of some of the variables of whole.
func (c *covariance) restrict(whole *covariance, support []int) {
	rows := len(support)
	if whole.factored {
		rows = whole.Rows
	}
	c.resize(rows, len(support), whole.factored)
	for i := range rows {
		from, to := whole.row(i), c.row(i)
		if !whole.factored {
			from = whole.row(support[i])
		}
		for k, j := range support {
			to[k] = from[j]
		}
	}
}

// deflate replaces C with its Schur complement C − CxxᵀC/xᵀCx, given cx = Cx,
// and sets variances to the new diagonal. It overwrites cx.
func (c *covariance) deflate(variances, x, cx []float64) {
	inverse := 1 / math.Sqrt(kernel.Dot(x, cx))
	kernel.Scale(cx, inverse, cx)
	clear(variances)
	for i := range c.Rows {
		row := c.row(i)
		if c.factored {
			kernel.Axpy(row, -inverse*kernel.Dot(row, x), cx)
			for j, v := range row {
				variances[j] += v * v
			}
		} else {
			kernel.Axpy(row, -cx[i], cx)
			variances[i] = row[i]
		}
	}
}

// drop makes variable j constant.
func (c *covariance) drop(j int) {
	for i := range c.Rows {
		c.Data[i*c.Stride+j] = 0
	}
	if !c.factored {
		clear(c.row(j))
	}
}
