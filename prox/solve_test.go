package prox_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/pgs"
)

// Each answer must be a critical point by the twin's prox: one more step from
// it goes nowhere.
func TestEveryMethodSolvesWithoutAllocating(t *testing.T) {
	eachMember(t, func(t *testing.T, m member, rng *rand.Rand) {
		if testing.Short() && m.n != 6 && m.n != 7 && m.n != 9 && m.n != 10 {
			t.Skip("slow")
		}
		a, x := problem.Symmetric(rng, m.n, 1), make([]float64, m.n)
		for _, method := range []pgs.Method{pgs.Auto, pgs.PGS, pgs.APGS, pgs.AMPGS} {
			solver := problem.Must(pgs.NewQuadratic(problem.Must(linalg.NewDense(a)), m.h, pgs.Options{Method: method, Tol: 1e-8}))
			var result pgs.Result
			var err error
			allocs := testing.AllocsPerRun(4, func() { result, err = solver.Solve(x, nil) })
			if allocs != 0 || err != nil || result.Status != pgs.Converged {
				t.Fatalf("%v: %g allocations, error %v, result %+v", method, allocs, err, result)
			}

			const step = 0.01
			v := mat.NewVecDense(m.n, x)
			var y mat.VecDense
			y.MulVec(a, v)
			cost := mat.Dot(v, &y)
			y.AddScaledVec(&y, -cost, v)
			y.AddScaledVec(v, -2*step, &y)
			z := m.twin.prox(y.RawVector().Data, step)
			floats.Scale(1/floats.Norm(z, 2), z)
			if want := cost + m.twin.value(x); !near(z, x, max(1e-7, m.tolerance())) || !(math.Abs(result.Objective-want) < 1e-10) {
				t.Errorf("%v: a step moves x by %g; objective %v, want %v", method, floats.Distance(z, x, 2), result.Objective, want)
			}
		}
	})
}
