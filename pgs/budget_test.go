package pgs

import (
	"context"
	"math"
	"testing"
	"time"

	"github.com/proxystep/proxystep/internal/testkit/problem"
)

func TestSpentBudgetGivesTheBestPoint(t *testing.T) {
	rng := seeded(1)
	a, start := problem.Symmetric(rng, 30, 1), problem.Unit(rng, 30)
	eachStrategy(t, func(t *testing.T, o Options) {
		for o.MaxIter = 1; o.MaxIter < 40; o.MaxIter += 2 {
			best, seen := math.Inf(1), 0
			o.Tol, o.Observer = 1e-14, func(it Iterate) { best, seen = min(best, it.Objective), it.Iteration }
			x, result := solve(t, quadratic(dense(a), l1(0.1), o), start)
			if result.Status != IterationLimit || result.Iterations != o.MaxIter || seen != o.MaxIter ||
				!near(result.Objective, best, 1e-13) || !near(objective(form(a), l1(0.1), x), best, 1e-12) {
				t.Fatalf("%+v, but %d iterations reached %v", result, seen, best)
			}
		}
	})
}

func TestTimeoutAndCancellation(t *testing.T) {
	const n = 600 // large enough for an iterative default start
	a, x := make(problem.Diagonal, n), make([]float64, n)
	for i := range a {
		a[i] = float64(i)
	}
	expired, stop := context.WithDeadline(context.Background(), time.Unix(0, 0))
	defer stop()
	eachStrategy(t, func(t *testing.T, o Options) {
		ctx, cancel := context.WithCancel(context.Background())
		defer cancel()
		canceling, slow := o, o
		canceling.Observer = func(it Iterate) {
			if it.Iteration == 3 {
				cancel()
			}
		}
		slow.Timeout, slow.Observer = time.Millisecond, func(Iterate) { time.Sleep(2 * time.Millisecond) }
		for _, c := range []struct {
			ctx        context.Context
			o          Options
			start      []float64
			status     Status
			iterations int
		}{
			{ctx, canceling, problem.Unit(seeded(1), n), Canceled, 3},
			{expired, o, nil, TimeLimit, 1},
			{context.Background(), slow, problem.Unit(seeded(1), n), TimeLimit, 1},
		} {
			result, err := quadratic(a, l1(0.1), c.o).SolveContext(c.ctx, x, c.start)
			if err != nil || result.Status != c.status || result.Iterations != c.iterations {
				t.Errorf("%+v, %v; want %v after %d", result, err, c.status, c.iterations)
			}
		}
	})
}
