package bench

import (
	"fmt"
	"math"
	"testing"

	"github.com/proxystep/proxystep/bench/internal/instance"
	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/pgs"
	"github.com/proxystep/proxystep/prox"
)

// BenchmarkCone solves the problems of BenchmarkL1 with constraints, and without.
// A constraint changes the problem, and so the number of products too.
func BenchmarkCone(b *testing.B) {
	for _, points := range sizes(20, 32, 64) {
		b.Run(fmt.Sprint("problem=association/n=", points*points), func(b *testing.B) { benchCones(b, instance.Association(seeded(), points)) })
	}
	for _, n := range sizes(400, 1024, 4096) {
		b.Run(fmt.Sprint("problem=spca/n=", n), func(b *testing.B) { benchCones(b, instance.SparsePCA(seeded(), n)) })
	}
}

func benchCones(b *testing.B, p *instance.Instance) {
	n, rng := len(p.Start), seeded()
	vectors := [][]float64{problem.Unit(rng, n), problem.Unit(rng, n), problem.Unit(rng, n), problem.Unit(rng, n)}
	nonNegative := problem.Must(prox.NewNonNegative(p.H))
	for _, c := range []struct {
		name string
		h    prox.Regularizer
	}{
		{"none", p.H},
		{"nonnegative", nonNegative},
		{"orthogonal1", problem.Must(prox.NewOrthogonal(vectors[:1], p.H))},
		{"orthogonal4", problem.Must(prox.NewOrthogonal(vectors, p.H))},
		{"nonnegative-orthogonal4", problem.Must(prox.NewOrthogonal(vectors, nonNegative))},
	} {
		b.Run("cone="+c.name, func(b *testing.B) {
			b.ReportAllocs()
			x, solver := make([]float64, n), problem.Must(pgs.NewQuadratic(p.A, c.h, pgs.Options{}))
			var r pgs.Result
			for b.Loop() {
				r = problem.Must(solver.Solve(x, p.Start))
			}
			if r.Status != pgs.Converged || math.IsInf(c.h.Value(x), 0) {
				b.Fatalf("%+v, with h = %g", r, c.h.Value(x))
			}
			b.ReportMetric(float64(r.Products), "products/op")
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*r.Products), "ns/product")
		})
	}
}
