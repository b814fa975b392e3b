// Package instance makes the problems on which solvers are compared.
package instance

import (
	"math"
	"math/rand/v2"
	"time"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"github.com/proxystep/proxystep/bench/internal/baseline"
	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/internal/testkit/cloud"
	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/prox"
)

// An Instance is the problem min xᵀAx + h(x) on the sphere.
type Instance struct {
	A     *linalg.Dense
	Raw   blas64.Symmetric // A again, with both triangles filled in
	H     prox.Regularizer
	L     float64   // 2‖A‖
	Start []float64 // the least eigenvector of A
}

// Full returns sign·a with both triangles filled in, in rows that are aligned
// and padded as a BLAS likes them.
func Full(sign float64, a mat.Matrix) blas64.Symmetric {
	n, _ := a.Dims()
	stride := vector.Stride(n)
	var full mat.Dense
	full.SetRawMatrix(blas64.General{Rows: n, Cols: n, Stride: stride, Data: vector.Aligned(n * stride)})
	full.Scale(sign, a)
	return blas64.Symmetric{N: n, Stride: stride, Data: full.RawMatrix().Data, Uplo: blas.Lower}
}

// New returns the instance of sign·a, without a regulariser.
func New(sign float64, a mat.Matrix) *Instance {
	p := &Instance{Raw: Full(sign, a)}
	p.Start = make([]float64, p.Raw.N)
	p.A = problem.Must(linalg.NewDenseRaw(p.Raw))
	eigen := linalg.NewExtremal(p.A)
	eigen.Tol = 1e-6
	greatest := problem.Must(eigen.Greatest(p.Start))
	least := problem.Must(eigen.Least(p.Start))
	p.L = 2 * max(math.Abs(least), math.Abs(greatest))
	return p
}

// Baseline returns the instance as the baselines take it.
func (p *Instance) Baseline(tol float64, maxIter int) baseline.Problem {
	return baseline.Problem{A: p.Raw, L: p.L, Tol: tol, MaxIter: maxIter}
}

// UseQuickerTriangle times the baselines' product with each triangle, and keeps
// the quicker.
func (p *Instance) UseQuickerTriangle() {
	a, dst, least := p.Raw, vector.Aligned(p.Raw.N), time.Duration(math.MaxInt64)
	for _, a.Uplo = range []blas.Uplo{blas.Upper, blas.Lower} {
		for range 30 {
			began := time.Now()
			baseline.Symv(dst, a, p.Start)
			if took := time.Since(began); took < least {
				p.Raw, least = a, took
			}
		}
	}
}

// Weight returns the weight of an instance whose h is the l1 norm.
func (p *Instance) Weight() float64 { return p.H.(*prox.L1).Weight() }

// Association returns the paper's correspondence problem between two sets of
// the given size, so of order points². Two points in three have a partner. The
// weight is the paper's, λmax/(√n − 1).
func Association(rng *rand.Rand, points int) *Instance {
	const noise, sigma = 3, 5
	outliers := points / 3
	p := New(-1, cloud.Simulate(rng, points-outliers, outliers, noise).Affinity(sigma))
	p.H = problem.Must(prox.NewL1(p.L / 2 / float64(points-1)))
	return p
}

// SparsePCA returns the usual random test of sparse PCA: 50 samples of n
// standardised variables, and the weight 0.5.
func SparsePCA(rng *rand.Rand, n int) *Instance {
	var c mat.SymDense
	c.SymOuterK(1, problem.Samples(rng, 50, n).T())
	p := New(-1, &c)
	p.H = problem.Must(prox.NewL1(0.5))
	return p
}
