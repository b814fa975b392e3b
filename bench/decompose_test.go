package bench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/mat"

	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/prox"
)

// decomposeInputs is more matrices than a branch predictor learns.
const decomposeInputs = 4096

// decomposeRotating times factorize on one random matrix after another, and
// then has check look at the last.
func decomposeRotating(b *testing.B, n int, symmetric bool, factorize func(a []float64) bool, check func(a *mat.Dense)) {
	rng := rand.New(rand.NewPCG(1, 2))
	inputs := make([]float64, decomposeInputs*n*n)
	at := func(k int) []float64 { return inputs[k%decomposeInputs*n*n:][:n*n] }
	for k := range decomposeInputs {
		a := mat.NewDense(n, n, at(k))
		if copy(at(k), problem.Unit(rng, n*n)); symmetric {
			a.Copy(problem.Symmetric(rng, n, 1))
		}
	}
	b.ReportAllocs()
	k := 0
	for ; b.Loop(); k++ {
		if !factorize(at(k)) {
			b.Fatal("the decomposition failed")
		}
	}
	check(mat.NewDense(n, n, at(k-1)))
}

// decomposeCheck returns a check that a = u·diag(s)·vt.
func decomposeCheck(b *testing.B, u mat.Matrix, s []float64, vt mat.Matrix) func(a *mat.Dense) {
	return func(a *mat.Dense) {
		var product mat.Dense
		if product.Product(u, mat.NewDiagDense(len(s), s), vt); !mat.EqualApprox(&product, a, 1e-13) {
			b.Fatalf("the factors multiply to %v, want %v", product.RawMatrix().Data, a.RawMatrix().Data)
		}
	}
}

func BenchmarkSVD(b *testing.B) {
	for _, n := range []int{3, 4} {
		u, s, vt := make([]float64, n*n), make([]float64, n), make([]float64, n*n)
		left, right := mat.NewDense(n, n, u), mat.NewDense(n, n, vt)
		b.Run(fmt.Sprintf("n=%d/impl=proxystep", n), func(b *testing.B) {
			svd := problem.Must(linalg.NewSVD(n, n))
			decomposeRotating(b, n, false, func(a []float64) bool { return svd.Factorize(u, s, vt, a) == nil },
				decomposeCheck(b, left.T(), s, right))
		})
		b.Run(fmt.Sprintf("n=%d/impl=gonum", n), func(b *testing.B) {
			scratch, work := make([]float64, n*n), make([]float64, 1024)
			decomposeRotating(b, n, false, func(a []float64) bool {
				copy(scratch, a)
				return gonum.Implementation{}.Dgesvd(lapack.SVDAll, lapack.SVDAll, n, n, scratch, n, s, u, n, vt, n, work, len(work))
			}, decomposeCheck(b, left, s, right))
		})
	}
}

func BenchmarkEigen(b *testing.B) {
	for _, n := range []int{3, 4} {
		vals, vecs := make([]float64, n), make([]float64, n*n)
		v := mat.NewDense(n, n, vecs)
		b.Run(fmt.Sprintf("n=%d/impl=proxystep", n), func(b *testing.B) {
			eigen := problem.Must(linalg.NewEigen(n))
			decomposeRotating(b, n, true, func(a []float64) bool { return eigen.Factorize(vals, vecs, a) == nil },
				decomposeCheck(b, v.T(), vals, v))
		})
		b.Run(fmt.Sprintf("n=%d/impl=gonum", n), func(b *testing.B) {
			work := make([]float64, 1024)
			decomposeRotating(b, n, true, func(a []float64) bool {
				copy(vecs, a)
				return gonum.Implementation{}.Dsyev(lapack.EVCompute, blas.Upper, n, vecs, n, vals, work, len(work))
			}, decomposeCheck(b, v, vals, v.T()))
		})
	}
}

// BenchmarkProx times one Prox on rotating unit vectors. Each call waits for
// the one before, as it does in a solver.
func BenchmarkProx(b *testing.B) {
	const n = 4096
	falling, labels := floats.Span(make([]float64, n), 0.02, 0.01), make([]int, n)
	for i := range labels {
		labels[i] = i / 8
	}
	for _, c := range []struct {
		name string
		n    int
		h    prox.Regularizer
	}{
		{"l1", n, problem.Must(prox.NewL1(0.01))},
		{"weighted-l1", n, problem.Must(prox.NewWeightedL1(falling))},
		{"linf", n, problem.Must(prox.NewLInf(1))},
		{"sorted-l1", n, problem.Must(prox.NewSortedL1(falling))},
		{"group", n, problem.Must(prox.NewGroup(labels, floats.Span(make([]float64, n/8), 0.05, 0.03)))},
		{"tv", n, problem.Must(prox.NewTotalVariation(n, 0.02))},
		{"nuclear-3x3", 9, problem.Must(prox.NewNuclear(prox.Rect(3, 3), 0.1))},
		{"nuclear-4x4", 16, problem.Must(prox.NewNuclear(prox.Rect(4, 4), 0.1))},
		{"nuclear-spectral-sym4", 10, problem.Must(prox.NewNuclearSpectral(prox.Sym(4), 0.1, 0.2))},
		{"nuclear-16x16", 256, problem.Must(prox.NewNuclear(prox.Rect(16, 16), 0.1))},
	} {
		b.Run(fmt.Sprintf("h=%s/n=%d/impl=proxystep", c.name, c.n), func(b *testing.B) {
			rng := rand.New(rand.NewPCG(1, 2))
			inputs, z := make([][]float64, 1<<16/c.n), make([]float64, c.n)
			for k := range inputs {
				inputs[k] = problem.Unit(rng, c.n)
			}
			b.ReportAllocs()
			var x []float64
			var value float64
			for k := 0; b.Loop(); k++ {
				if k == len(inputs) {
					k = 0
				}
				x = inputs[k]
				x[0] += 0 * z[0]
				value = c.h.Prox(z, x, 1)
			}
			if got := floats.Dot(x, z) - floats.Dot(z, z); !(math.Abs(got-value) < 1e-12) {
				b.Fatalf("(x − z)·z = %v, want h(z) = %v", got, value)
			}
		})
	}
}
