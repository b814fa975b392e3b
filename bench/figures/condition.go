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

// conditioning draws the time of an l1 solve from the least eigenvector against the
// condition number, as a geometric mean. A curve ends where a solve runs out of iterations.
func conditioning(runs int) page {
	const tol, maxIter = 1e-8, 100_000
	runs = min(runs, 8)
	var row []*panel
	for _, n := range []int{16, 100} {
		panel := newPanel(fmt.Sprint("l1 weight 0.3, n = ", n), "condition number", "µs")
		logarithmic(&panel.X, &panel.Y)
		panel.Legend.Left = true
		library := func(method pgs.Method) func(*instance.Instance, []float64) func() bool {
			return func(p *instance.Instance, x []float64) func() bool {
				s := problem.Must(pgs.NewQuadratic(p.A, p.H, pgs.Options{Method: method, Lipschitz: p.L, Tol: tol, MaxIter: maxIter}))
				return func() bool { return problem.Must(s.Solve(x, p.Start)).Status == pgs.Converged }
			}
		}
		for _, method := range []struct {
			name  string
			setUp func(p *instance.Instance, x []float64) (solve func() bool)
		}{
			{"proxystep", library(pgs.Auto)},
			{"A-PGS", library(pgs.APGS)},
			{"AManPG", func(p *instance.Instance, x []float64) func() bool {
				s := baseline.NewManPG(p.Baseline(tol, maxIter), p.Weight(), 100)
				return func() bool { return s.Solve(x, p.Start).Converged }
			}},
		} {
			var conditions, times []float64
			for digits, converged := 1, true; digits <= 12 && converged; digits++ {
				rng, sum := seeded(), 0.0
				for range runs {
					p := instance.New(1, problem.Conditioned(rng, n, math.Pow10(digits)))
					p.H = problem.Must(prox.NewL1(0.3))
					solve := method.setUp(p, make([]float64, n))
					if converged = solve(); !converged {
						break
					}
					began := time.Now()
					solve()
					sum += math.Log(1e6 * time.Since(began).Seconds())
				}
				if converged {
					conditions, times = append(conditions, math.Pow10(digits)), append(times, math.Exp(sum/float64(runs)))
				}
			}
			panel.curve(method.name, conditions, times)
		}
		row = append(row, panel)
	}
	return page{row}
}
