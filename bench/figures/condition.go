package main

import (
	"fmt"
	"math"
	"time"

	"github.com/proxystep/proxystep/bench/internal/baseline"
	"github.com/proxystep/proxystep/bench/internal/instance"
	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/pgs"
	"github.com/proxystep/proxystep/prox"
)

// A setting prepares one way to solve a problem. The solve reports whether it converged.
type setting func(p *instance.Instance, x []float64) (solve func() bool)

const conditionTol, conditionIterations = 1e-6, 100_000

func library(method pgs.Method, step pgs.Strategy) setting {
	return func(p *instance.Instance, x []float64) func() bool {
		o := pgs.Options{Method: method, Step: step, Lipschitz: p.L, Tol: conditionTol, MaxIter: conditionIterations}
		s := problem.Must(pgs.NewQuadratic(p.A, p.H, o))
		return func() bool { return problem.Must(s.Solve(x, p.Start)).Status == pgs.Converged }
	}
}

func amanpg(safeguard int) setting {
	return func(p *instance.Instance, x []float64) func() bool {
		s := baseline.NewManPG(p.Baseline(conditionTol, conditionIterations), p.Weight(), safeguard)
		return func() bool { return s.Solve(x, p.Start).Converged }
	}
}

// quickest returns the least time of a setting that converges, in µs, or +Inf.
func quickest(p *instance.Instance, settings []setting) float64 {
	least := math.Inf(1)
	for _, setUp := range settings {
		if solve := setUp(p, make([]float64, len(p.Start))); solve() {
			began := time.Now()
			solve()
			least = min(least, 1e6*time.Since(began).Seconds())
		}
	}
	return least
}

// meanTime returns the geometric mean of quickest over random problems, or +Inf.
func meanTime(n int, condition float64, runs int, settings []setting) float64 {
	rng, sum := seeded(), 0.0
	for k := 0; k < runs && !math.IsInf(sum, 1); k++ {
		p := instance.New(1, problem.Conditioned(rng, n, condition))
		p.H = problem.Must(prox.NewL1(0.3))
		sum += math.Log(quickest(p, settings))
	}
	return math.Exp(sum / float64(runs))
}

// conditioning draws the time of an l1 solve from the least eigenvector against the
// condition number, as a geometric mean. A curve ends where a solve runs out of iterations.
func conditioning(runs int) page {
	runs = min(runs, 8)
	var row []*panel
	for _, n := range []int{16, 100} {
		panel := newPanel(fmt.Sprint("l1 weight 0.3, n = ", n), "condition number", "µs")
		logarithmic(&panel.X, &panel.Y)
		for _, method := range []struct {
			name     string
			settings []setting
		}{
			{"proxystep", []setting{library(pgs.Auto, pgs.LipschitzAdaptive)}},
			{"A-PGS", []setting{library(pgs.APGS, pgs.LipschitzAdaptive), library(pgs.APGS, pgs.SearchedAdaptive)}},
			{"AManPG", []setting{amanpg(5), amanpg(20), amanpg(100)}},
		} {
			var conditions, times []float64
			for digits := 1; digits <= 12; digits++ {
				mean := meanTime(n, math.Pow10(digits), runs, method.settings)
				if math.IsInf(mean, 1) {
					break
				}
				conditions, times = append(conditions, math.Pow10(digits)), append(times, mean)
			}
			panel.curve(method.name, conditions, times)
		}
		row = append(row, panel)
	}
	return page{row}
}
