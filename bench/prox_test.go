package bench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/prox"
)

// A proxCase is a regulariser of vectors of length n.
type proxCase struct {
	name string
	n    int
	h    prox.Regularizer
}

func (c proxCase) String() string { return fmt.Sprintf("h=%s/n=%d", c.name, c.n) }

// vectorCases have weights at which a step of 1 zeroes or ties much of a random
// unit vector, but not all.
func vectorCases(n int) []proxCase {
	unit := 64 / math.Sqrt(float64(n))
	span := func(n int, from, to float64) []float64 { return floats.Span(make([]float64, n), from*unit, to*unit) }
	groups := func(label func(i int) int, l1 float64) prox.Regularizer {
		labels := make([]int, n)
		for i := range labels {
			labels[i] = label(i)
		}
		return problem.Must(prox.NewSparseGroup(labels, span(n/8, 0.05, 0.03), l1*unit))
	}
	return []proxCase{
		{"l1", n, problem.Must(prox.NewL1(0.01 * unit))},
		{"weighted-l1", n, problem.Must(prox.NewWeightedL1(span(n, 0.02, 0.01)))},
		{"linf", n, problem.Must(prox.NewLInf(1 / unit))},
		{"sorted-l1", n, problem.Must(prox.NewSortedL1(span(n, 0.02, 0.01)))},
		{"group", n, groups(func(i int) int { return i / 8 }, 0)},
		{"sparse-group", n, groups(func(i int) int { return i / 8 }, 0.002)},
		{"uneven-group", n, groups(func(i int) int { return i * i / n / 8 }, 0)},
		{"scattered-group", n, groups(func(i int) int { return i % (n / 8) }, 0)},
		{"tv", n, problem.Must(prox.NewTotalVariation(n, 0.02*unit))},
	}
}

func matrixCases() (all []proxCase) {
	for _, size := range [][2]int{{2, 2}, {3, 3}, {3, 4}, {4, 4}, {5, 5}, {8, 8}, {16, 16}, {64, 6}, {32, 32}} {
		s := prox.Rect(size[0], size[1])
		all = append(all, proxCase{fmt.Sprintf("nuclear-%dx%d", size[0], size[1]), s.Dim(), problem.Must(prox.NewNuclear(s, 0.1))})
	}
	for _, order := range []int{2, 3, 4, 8, 16} {
		s := prox.Sym(order)
		all = append(all, proxCase{fmt.Sprint("nuclear-spectral-sym", order), s.Dim(), problem.Must(prox.NewNuclearSpectral(s, 0.1, 0.2))})
	}
	return all
}

func proxCases() []proxCase { return append(vectorCases(4096), matrixCases()...) }

// inputs returns the random unit vectors that a benchmark takes in turn.
func (c proxCase) inputs() [][]float64 {
	rng, inputs := rand.New(rand.NewPCG(1, 2)), make([][]float64, 1<<16/c.n)
	for k := range inputs {
		inputs[k] = problem.Unit(rng, c.n)
	}
	return inputs
}

// timeProx makes each call wait for the one before, as it does in a solver.
func (c proxCase) timeProx(b *testing.B, inputs [][]float64, t float64) {
	z := make([]float64, c.n)
	b.ReportAllocs()
	var x []float64
	var value float64
	for k := 0; b.Loop(); k++ {
		if k == len(inputs) {
			k = 0
		}
		x = inputs[k]
		x[0] += 0 * z[0]
		value = c.h.Prox(z, x, t)
	}
	if got := floats.Dot(x, z) - floats.Dot(z, z); !(math.Abs(got-t*value) < 1e-12) {
		b.Fatalf("(x − z)·z = %v, want t·h(z) = %v", got, t*value)
	}
}

// BenchmarkProx times one Prox on rotating unit vectors.
func BenchmarkProx(b *testing.B) {
	for k, c := range proxCases() {
		b.Run(c.String(), func(b *testing.B) {
			// A constructor may choose its method by the level.
			bothLevels(b, func(b *testing.B) { proxCases()[k].timeProx(b, c.inputs(), 1) })
		})
	}
}

// BenchmarkProxStep is BenchmarkProx at other steps, from one that changes
// little to one that leaves little.
func BenchmarkProxStep(b *testing.B) {
	for _, c := range proxCases() {
		for _, t := range []float64{0.001, 0.2, 3, 30} {
			b.Run(fmt.Sprint(c, "/t=", t), func(b *testing.B) { c.timeProx(b, c.inputs(), t) })
		}
	}
}

// BenchmarkSmoothVariation is the prox of total variation where it is hardest
// to tell early where a piece ends.
func BenchmarkSmoothVariation(b *testing.B) {
	const n = 4096
	c := proxCase{"tv", n, problem.Must(prox.NewTotalVariation(n, 0.02))}
	for _, noise := range []float64{0, 0.01, 0.3} {
		b.Run(fmt.Sprint("n=", n, "/noise=", noise), func(b *testing.B) {
			inputs := c.inputs()
			for k, x := range inputs {
				for i := range x {
					x[i] = noise*x[i] + math.Sin(float64(i*(k+3))/n)/45
				}
			}
			c.timeProx(b, inputs, 1)
		})
	}
}

// BenchmarkValue times h(x) on rotating unit vectors.
func BenchmarkValue(b *testing.B) {
	for _, c := range proxCases() {
		b.Run(c.String(), func(b *testing.B) {
			inputs := c.inputs()
			b.ReportAllocs()
			var x []float64
			var value float64
			for k := 0; b.Loop(); k++ {
				if k == len(inputs) {
					k = 0
				}
				x = inputs[k]
				x[0] += 0 * value
				value = c.h.Value(x)
			}
			if want := c.h.Prox(make([]float64, c.n), x, 0); !(math.Abs(value-want) < 1e-12*want) {
				b.Fatalf("h(x) = %v, but %v after a step of zero", value, want)
			}
		})
	}
}
