package prox_test

import (
	"math/rand/v2"
	"testing"

	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/prox"
)

// BenchmarkJacobian forms all of J, as the solver does for a dense problem.
func BenchmarkJacobian(b *testing.B) {
	for _, s := range []prox.Shape{prox.Rect(3, 3), prox.Sym(4), prox.Rect(4, 4), prox.Rect(12, 12), prox.Sym(12)} {
		b.Run(s.String(), func(b *testing.B) {
			n, rng := s.Dim(), rand.New(rand.NewPCG(1, 2))
			j := prox.NewJacobian(problem.Must(prox.NewNuclear(s, 1)), n)
			points, identity, out := make([][]float64, 64), make([]float64, n*n), make([]float64, n)
			for k := range points {
				points[k] = problem.Unit(rng, n)
			}
			for i := range n {
				identity[i*n+i] = 1
			}
			for k := 0; b.Loop(); k++ {
				j.Linearize(out, points[k%len(points)], 0.2)
				for i := range n {
					j.Apply(out, identity[i*n:][:n])
				}
			}
		})
	}
}
