package prox_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxystep/proxystep/internal/testkit/cputest"
	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/prox"
)

// z is the prox of a sorted l1 norm if and only if (x − z)·z = t·h(z), and the k
// largest magnitudes of x − z never add up to more than t times the first k weights.
func TestSortedNormsOfLongVectors(t *testing.T) {
	n := trials(3000)
	rng := rand.New(rand.NewPCG(1, 2))
	toZero, tied := floats.Span(make([]float64, n), 1, 0), fallingWeights(rng, n)
	toZero[n-1] = 0
	cputest.Each(t, func(t *testing.T) {
		for _, m := range []member{
			{name: "weights down to zero", h: problem.Must(prox.NewSortedL1(toZero)), twin: sortedTwin(toZero)},
			{name: "tied weights", h: problem.Must(prox.NewSortedL1(tied)), twin: sortedTwin(tied)},
			{name: "l-infinity", h: problem.Must(prox.NewLInf(100)), twin: sortedTwin(leading(1, 100, 0, n))},
		} {
			for range 30 {
				x, step := awkward(rng, n), math.Pow(10, 1-3*rng.Float64())
				x[rng.IntN(n)] = 20 * rng.NormFloat64()
				z, value := proxOf(m.h, x, step)
				tol := 1e-15 * float64(n) * floats.Norm(x, 1)
				if got, want := []float64{m.h.Value(x), value}, []float64{m.twin.value(x), m.twin.value(z)}; !near(got, want, tol) {
					t.Fatalf("%s: h before and after is %v, want %v", m.name, got, want)
				}
				floats.Sub(x, z)
				if got := floats.Dot(x, z); !(math.Abs(got-step*value) <= tol) {
					t.Fatalf("%s: (x − z)·z = %v, want %v", m.name, got, step*value)
				}
				moves, _ := falling(x)
				floats.AddScaled(moves, -step, m.twin.(sortedTwin))
				if over := floats.Max(floats.CumSum(moves, moves)); !(over <= tol) {
					t.Fatalf("%s: the largest moves exceed their weights by %g", m.name, over)
				}
			}
		}
	})
}
