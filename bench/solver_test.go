package bench

import (
	"fmt"
	"math"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxystep/proxystep/bench/internal/instance"
	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/pgs"
	"github.com/proxystep/proxystep/prox"
)

// A job is a solve to repeat. Each repeat must end with the given status, and
// at the objective of the first.
type job struct {
	solver   *pgs.Solver
	x, start []float64
	first    pgs.Result
}

func newJob(b *testing.B, a linalg.Operator, h prox.Regularizer, o pgs.Options, start []float64, status pgs.Status) *job {
	j := &job{solver: problem.Must(pgs.NewQuadratic(a, h, o)), x: make([]float64, a.Dim()), start: start}
	j.first = problem.Must(j.solver.Solve(j.x, start))
	ax, value := make([]float64, a.Dim()), h.Value(j.x)
	a.Apply(ax, j.x)
	for i, v := range j.x {
		value += v * ax[i]
	}
	a.Apply(ax, problem.Unit(seeded(), a.Dim())) // whose length shows the rounding error of a product
	if j.first.Status != status || math.Abs(j.first.Objective-value) > 1e-10*math.Abs(value)+0x1p-50*floats.Norm(ax, 2) {
		b.Fatalf("%+v, want %v at objective %v", j.first, status, value)
	}
	return j
}

func (j *job) run(b *testing.B) {
	if r, err := j.solver.Solve(j.x, j.start); err != nil || r != j.first {
		b.Errorf("%+v, %v; want %+v", r, err, j.first)
	}
}

// perIteration times the jobs in turn.
func perIteration(b *testing.B, jobs ...*job) {
	b.ReportAllocs()
	iterations := 0
	for k := 0; b.Loop(); k = (k + 1) % len(jobs) {
		jobs[k].run(b)
		iterations += jobs[k].first.Iterations
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(iterations), "ns/iteration")
}

func fundamentalJobs(b *testing.B, method pgs.Method) (jobs []*job) {
	rng := seeded()
	for range 16 {
		p := instance.Fundamental(rng)
		jobs = append(jobs, newJob(b, p.A, p.H, pgs.Options{Method: method, Lipschitz: p.L}, p.Start, pgs.Converged))
	}
	return jobs
}

// BenchmarkNuclear times whole iterations, failed trials included, with the
// nuclear norm of a 3×3 matrix.
func BenchmarkNuclear(b *testing.B) {
	for _, method := range []pgs.Method{pgs.Auto, pgs.AMPGS} {
		b.Run(fmt.Sprint("n=9/impl=", method), func(b *testing.B) { perIteration(b, fundamentalJobs(b, method)...) })
	}
}

// BenchmarkSparse takes 50 iterations on a grid with five nonzeros a row.
func BenchmarkSparse(b *testing.B) {
	for _, n := range sizes(100_000, 400_000, 1_000_000, 4_000_000) {
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			a, h := problem.Must(linalg.NewSparse(problem.Grid(n/100, 100, 4))), problem.Must(prox.NewL1(0.01/math.Sqrt(float64(n))))
			perIteration(b, newJob(b, a, h, pgs.Options{MaxIter: 50}, problem.Unit(seeded(), n), pgs.IterationLimit))
		})
	}
}

// BenchmarkShared deals b.N solves among solvers that share one operator.
func BenchmarkShared(b *testing.B) {
	p := instance.SparsePCA(seeded(), 400)
	for solvers := 1; solvers <= 2; solvers++ {
		b.Run(fmt.Sprint("n=400/solvers=", solvers), func(b *testing.B) {
			var jobs []*job
			for range solvers {
				jobs = append(jobs, newJob(b, p.A, p.H, pgs.Options{}, p.Start, pgs.Converged))
			}
			b.ReportAllocs()
			b.ResetTimer()
			var group sync.WaitGroup
			for k, j := range jobs {
				group.Add(1)
				go func() {
					defer group.Done()
					for i := k; i < b.N; i += solvers {
						j.run(b)
					}
				}()
			}
			group.Wait()
		})
	}
}
