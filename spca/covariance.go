package spca

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/linalg"
)

// An operator is the covariance of all the variables, or of some.
type operator interface {
	linalg.Operator
	// size returns the number of values that a product reads.
	size() int
}

// A covariance is C, less what the components so far explain. Dense samples make a
// [factor]; sparse samples and a given C make an [implicit].
type covariance interface {
	// image sets dst = Cx, and returns xᵀCx.
	image(dst, x []float64) float64
	// combine sets dst = Cx for the x that has the given weights on support. It only
	// guides a search, and may do so in single precision.
	combine(dst []float64, support []int, weights []float64)
	// restrict returns the covariance of the variables in support. It lasts until
	// the next call.
	restrict(support []int) operator
	// deflate subtracts uuᵀ, where u = Cx/√(xᵀCx) for the x of the last call of image.
	// That leaves the Schur complement. It updates the diagonal in variances.
	deflate(variances, u []float64)
	// drop makes variable j constant.
	drop(j int)
	// excess is a shortcut for [Analyzer.screen], and reports whether there is one.
	excess(b *batch) bool
}

// A subject stands for one operator after another, so that one solver serves all.
type subject struct{ operator }

// A roughSubject passes on the quick products of a [linalg.Dense].
type roughSubject struct{ *subject }

func (s roughSubject) ApplyWithin(dst, x []float64, tol float64) float64 {
	if c, ok := s.operator.(*implicit); ok {
		return c.applyWithin(dst, x, tol)
	}
	s.Apply(dst, x)
	return 0
}

// A square is a small symmetric matrix that serves for a few dozen products, too
// few to repay a check and a copy.
type square struct{ blas64.General }

func (s *square) Dim() int  { return s.Rows }
func (s *square) size() int { return len(s.Data) }

func (s *square) Apply(dst, x []float64) {
	kernel.Symv(dst, blas64.Symmetric{N: s.Rows, Stride: s.Stride, Data: s.Data, Uplo: blas.Lower}, x)
}

// reshape gives a the size, with new memory only if it lacks the room.
func reshape(a *blas64.General, rows, cols int) {
	a.Rows, a.Cols, a.Stride = rows, cols, vector.Stride(cols)
	vector.Resize(&a.Data, rows*a.Stride)
}

func row(a blas64.General, i int) []float64 { return a.Data[i*a.Stride:][:a.Cols] }

func resizeAll(n int, vectors ...*[]float64) {
	for _, v := range vectors {
		vector.Resize(v, n)
	}
}

func resizeIndices(n int, lists ...*[]int) {
	for _, list := range lists {
		if cap(*list) < n {
			*list = make([]int, n)
		}
		*list = (*list)[:n]
	}
}

// scatter sets dst to the vector with the given entries on support.
func scatter(dst, entries []float64, support []int) {
	vector.Clear(dst)
	for at, j := range support {
		dst[j] = entries[at]
	}
}

// gather sets dst to the entries of x on support.
func gather(dst, x []float64, support []int) {
	for at, j := range support {
		dst[at] = x[j]
	}
}
