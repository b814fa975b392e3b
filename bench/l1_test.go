package bench

import (
	"fmt"
	"math"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxystep/proxystep/bench/internal/baseline"
	"github.com/proxystep/proxystep/bench/internal/instance"
	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/pgs"
)

type peer interface {
	Solve(dst, start []float64) baseline.Result
}

// A setting makes a peer in one of its configurations.
type setting func(baseline.Problem) peer

// peers returns the settings of each peer of an l1 problem. ManPG and AManPG
// take the step 1/L, as their authors advise; tuned is either of them with a
// longer one, which need not converge.
func peers(p *instance.Instance) map[string][]setting {
	all := map[string][]setting{}
	for step := pgs.LipschitzAdaptive; step <= pgs.SearchedFixed; step++ {
		for method := pgs.PGS; method <= pgs.AMPGS; method++ {
			all["literal"] = append(all["literal"], func(q baseline.Problem) peer { return baseline.NewLiteral(q, p.H, method, step) })
		}
	}
	for _, safeguard := range []int{0, 5, 10, 20, 100} {
		name := "amanpg"
		if safeguard == 0 {
			name = "manpg"
		}
		all[name] = append(all[name], func(q baseline.Problem) peer { return baseline.NewManPG(q, p.Weight(), safeguard) })
		for _, longer := range []float64{1, 1.25, 1.5, 2, 2.5, 3} {
			all["tuned"] = append(all["tuned"], func(q baseline.Problem) peer {
				q.L /= longer
				return baseline.NewManPG(q, p.Weight(), safeguard)
			})
		}
	}
	return all
}

func reaches(r baseline.Result, objective float64) bool {
	return r.Converged && math.Abs(r.Objective-objective) <= 1e-9*math.Abs(objective)
}

// quickest returns the peer in the setting that reaches the objective in the
// fewest products.
func quickest(p *instance.Instance, settings []setting, objective float64) (best peer) {
	x, fewest := make([]float64, len(p.Start)), 10_000
	for _, setting := range settings {
		candidate := setting(p.Baseline(1e-8, fewest))
		if r := candidate.Solve(x, p.Start); reaches(r, objective) && r.Products < fewest {
			best, fewest = candidate, r.Products
		}
	}
	return best
}

// BenchmarkL1 solves from the least eigenvector to a residual of 1e-8.
func BenchmarkL1(b *testing.B) {
	for _, points := range sizes(20, 32, 45, 64) {
		b.Run(fmt.Sprint("problem=association/n=", points*points), func(b *testing.B) { benchL1(b, instance.Association(seeded(), points)) })
	}
	for _, n := range sizes(400, 1024, 2048, 4096) {
		b.Run(fmt.Sprint("problem=spca/n=", n), func(b *testing.B) { benchL1(b, instance.SparsePCA(seeded(), n)) })
	}
}

func benchL1(b *testing.B, p *instance.Instance) {
	x := make([]float64, len(p.Start))
	p.UseQuickerTriangle()
	solver := problem.Must(pgs.NewQuadratic(p.A, p.H, pgs.Options{}))
	want := problem.Must(solver.Solve(x, p.Start)).Objective
	run := func(b *testing.B, solve func() baseline.Result) {
		b.ReportAllocs()
		var r baseline.Result
		for b.Loop() {
			r = solve()
		}
		if !reaches(r, want) {
			b.Fatalf("%+v, want objective %v", r, want)
		}
		b.ReportMetric(float64(r.Products), "products/op")
	}
	b.Run("impl=proxystep", func(b *testing.B) {
		run(b, func() baseline.Result {
			r := problem.Must(solver.Solve(x, p.Start))
			return baseline.Result{Objective: r.Objective, Products: r.Products, Converged: r.Status == pgs.Converged}
		})
	})
	for _, name := range []string{"literal", "manpg", "amanpg", "tuned"} {
		choose := sync.OnceValue(func() peer { return quickest(p, peers(p)[name], want) })
		b.Run("impl="+name, func(b *testing.B) {
			peer := choose()
			if peer == nil {
				b.Fatal("no setting reaches the objective")
			}
			run(b, func() baseline.Result { return peer.Solve(x, p.Start) })
		})
	}
}

func TestPeersReachTheSameObjective(t *testing.T) {
	for _, p := range []*instance.Instance{instance.Association(seeded(), 9), instance.SparsePCA(seeded(), 80)} {
		x := make([]float64, len(p.Start))
		want := problem.Must(problem.Must(pgs.NewQuadratic(p.A, p.H, pgs.Options{})).Solve(x, p.Start)).Objective
		for _, name := range []string{"literal", "manpg", "amanpg"} {
			for k, setting := range peers(p)[name] {
				if r := setting(p.Baseline(1e-7, 10_000)).Solve(x, p.Start); !reaches(r, want) {
					t.Errorf("n=%d, %s, setting %d: %+v, want objective %v", len(x), name, k, r, want)
				}
			}
		}
	}
}

// The library takes one product where the paper takes two, and must not stray
// from the paper's path by it.
func TestPaperMethodsKeepTheirIterates(t *testing.T) {
	for _, p := range []*instance.Instance{instance.Association(seeded(), 9), instance.SparsePCA(seeded(), 80), instance.Fundamental(seeded()), instance.Quadric(seeded())} {
		for method := pgs.PGS; method <= pgs.AMPGS; method++ {
			for step := pgs.LipschitzAdaptive; step <= pgs.SearchedFixed; step++ {
				var path [][]float64
				x, literal := make([]float64, len(p.Start)), p.Baseline(0, 200)
				literal.Observer = func(x []float64, _ float64) { path = append(path, append([]float64(nil), x...)) }
				baseline.NewLiteral(literal, p.H, method, step).Solve(x, p.Start)

				o := pgs.Options{Method: method, Step: step, Lipschitz: p.L, MaxIter: 200, Observer: func(it pgs.Iterate) {
					if it.Iteration > len(path) || !floats.EqualApprox(it.X, path[it.Iteration-1], 1e-9) {
						t.Fatalf("n=%d, %v, %v: iterate %d of %d differs", len(x), method, step, it.Iteration, len(path))
					}
				}}
				r := problem.Must(problem.Must(pgs.NewQuadratic(p.A, p.H, o)).Solve(x, p.Start))
				if r.Iterations != len(path) || r.Products != r.Trials+1 {
					t.Errorf("n=%d, %v, %v: %+v, want %d iterations", len(x), method, step, r, len(path))
				}
			}
		}
	}
}
