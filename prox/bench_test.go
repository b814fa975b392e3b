package prox_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/prox"
)

// BenchmarkJacobian forms all of J, as the solver does for a dense problem.
func BenchmarkJacobian(b *testing.B) {
	for _, s := range []prox.Shape{prox.Rect(3, 3), prox.Sym(4), prox.Rect(4, 4), prox.Rect(12, 12), prox.Sym(12)} {
		b.Run(s.String(), func(b *testing.B) {
			n := s.Dim()
			j := prox.NewJacobian(problem.Must(prox.NewNuclear(s, 1)), n)
			points, identity, out := unitVectors(n), make([]float64, n*n), make([]float64, n)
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

// BenchmarkSemidefinite times the prox of the nuclear norm with the cone, and without.
func BenchmarkSemidefinite(b *testing.B) {
	for _, order := range []int{2, 3, 4, 6, 12, 40} {
		norm := problem.Must(prox.NewNuclear(prox.Sym(order), 1))
		for k, h := range []prox.Regularizer{norm, problem.Must(prox.NewSemidefinite(order, norm))} {
			b.Run(fmt.Sprintf("order=%d/cone=%v", order, k == 1), func(b *testing.B) {
				points, out := unitVectors(norm.Dim()), make([]float64, norm.Dim())
				for k := 0; b.Loop(); k++ {
					h.Prox(out, points[k%len(points)], 0.05)
				}
			})
		}
	}
}

// unitVectors returns enough inputs to defeat the branch predictor.
func unitVectors(n int) [][]float64 {
	points, rng := make([][]float64, 64), rand.New(rand.NewPCG(1, 2))
	for k := range points {
		points[k] = problem.Unit(rng, n)
	}
	return points
}
