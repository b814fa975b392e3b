package pgs

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/proxystep/proxystep/internal/table"
	"github.com/proxystep/proxystep/internal/testkit/cputest"
	"github.com/proxystep/proxystep/internal/testkit/dataset"
	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/linalg"
)

func load(t *testing.T, name string) *mat.Dense {
	return dataset.Table(t, "matrices/"+name, table.Want{}).Matrix()
}

// forms returns a in each storage.
func forms(a mat.Matrix) []linalg.Operator {
	return []linalg.Operator{dense(a), problem.Must(linalg.NewPacked(a)), problem.Must(linalg.NewSparse(problem.CSR(a)))}
}

func checkReference(t *testing.T, a linalg.Operator, w, objective float64, nonzeros int) {
	cputest.Each(t, func(t *testing.T) {
		x, result := solve(t, quadratic(linalg.Negate(a), l1(w), Options{}), nil)
		count := floats.Count(func(v float64) bool { return v != 0 }, x)
		if result.Status != Converged || !near(result.Objective, objective, 1e-9) || count != nonzeros {
			t.Errorf("%T: %d nonzeros after %+v; want %d and %v", a, count, result, nonzeros, objective)
		}
	})
}

func TestReferenceValues(t *testing.T) {
	for _, c := range []struct {
		file              string
		weight, objective float64
		nonzeros          int
	}{
		{"pitprops.txt", 0.5, -2.730636316, 11},
		{"pitprops.txt", 1, -1.398888743, 7},
		{"karate.mtx", 1.15, -2.038121988, 11},
		{"zenios.mtx", 0.06, -3.142627751, 15},
	} {
		if testing.Short() && c.file == "zenios.mtx" {
			continue
		}
		for _, a := range forms(load(t, c.file)) {
			checkReference(t, a, c.weight, c.objective, c.nonzeros)
		}
	}
}

func TestLeukemiaCorrelations(t *testing.T) {
	b := load(t, "leukemia-X.txt")
	_, cols := b.Dims()
	for j := range cols {
		column := mat.Col(nil, j, b)
		floats.AddConst(-stat.Mean(column, nil), column)
		b.SetCol(j, floats.ScaleTo(column, 1/floats.Norm(column, 2), column))
	}
	checkReference(t, problem.Must(linalg.NewGram(b)), 10, -52.43670064, 1890)
}

func TestIllConditionedLeastEigenvalues(t *testing.T) {
	for file, want := range map[string]float64{"lund_a.mtx": 80.0351093, "bcsstk01.mtx": 3417.26756, "LFAT5.mtx": 0.14991893} {
		for _, a := range forms(load(t, file)) {
			cputest.Each(t, func(t *testing.T) {
				for method := Auto; method <= AMPGS; method++ {
					_, result := solve(t, quadratic(a, nil, Options{Method: method}), nil)
					if result.Status != Converged || !near(result.Objective, want, 5e-8) {
						t.Errorf("%s, %T, %v: %+v, want %v", file, a, method, result, want)
					}
				}
			})
		}
	}
}

// A-PGS needs over 10,000 iterations on this mesh.
func TestAutoIsQuickOnAMesh(t *testing.T) {
	a := load(t, "jagmesh7.mtx")
	a.Scale(-1, a)
	x, result := solve(t, quadratic(problem.Must(linalg.NewSparse(problem.CSR(a))), l1(0.2), Options{}), nil)
	if violation := l1Violation(form(a), 0.2, x); violation > 1e-7 || result.Products > 300 || math.IsNaN(violation) {
		t.Errorf("violation %g after %+v", violation, result)
	}
}
