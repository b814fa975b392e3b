package bench

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxystep/proxystep/bench/internal/instance"
	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/pgs"
	"github.com/proxystep/proxystep/prox"
)

// BenchmarkRegularized times whole solves with each regulariser: the leading
// component of 50 samples, over 8 problems in turn. At the start, h is half the
// variance.
func BenchmarkRegularized(b *testing.B) {
	for _, c := range append(vectorCases(400), matrixCases()...) {
		b.Run(c.String(), func(b *testing.B) {
			rng := seeded()
			var jobs []*job
			for range 8 {
				p := instance.SparsePCA(rng, c.n)
				image := make([]float64, c.n)
				p.A.Apply(image, p.Start)
				variance := -floats.Dot(image, p.Start)
				h := problem.Must(prox.NewScaled(c.h, 0.5*variance/c.h.Value(p.Start)))
				jobs = append(jobs, newJob(b, p.A, h, pgs.Options{}, p.Start, pgs.Converged))
			}
			perIteration(b, jobs...)
		})
	}
}
