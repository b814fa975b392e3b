package bench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/pgs"
	"github.com/proxystep/proxystep/prox"
)

// spikedFrames returns the covariances of a window of 2n + 32 samples as it slides
// along a ring of them. Beside unit noise, the samples have a variance of 8 along a
// direction with a tenth of the variables, and two at least.
func spikedFrames(rng *rand.Rand, n int) (frames []*mat.SymDense, spike []float64) {
	const count = 8
	spike = make([]float64, n)
	support := rng.Perm(n)[:max(2, n/10)]
	for _, j := range support {
		spike[j] = 1 / math.Sqrt(float64(len(support)))
	}
	window := 2*n + 32
	step := window / (count - 1)
	ring := mat.NewDense(count*step, n, nil)
	for i := range count * step {
		strength := math.Sqrt(8) * rng.NormFloat64()
		for j, v := range spike {
			ring.Set(i, j, strength*v+rng.NormFloat64())
		}
	}
	var all mat.SymDense
	all.SymOuterK(1/float64(window), ring.T())
	for k := range count {
		var c mat.SymDense
		c.SymRankK(&all, -1/float64(window), ring.Slice(k*step, (k+1)*step, 0, n).T())
		frames = append(frames, &c)
	}
	return frames, spike
}

// BenchmarkFrame times what a new matrix costs: Update, and then an l1 solve from
// the last answer, from the default start, or not at all. The input is one triangle
// or, with input=full, a mat.Dense whose symmetry is checked too.
func BenchmarkFrame(b *testing.B) {
	for _, n := range sizes(4, 9, 64, 400) {
		frames, spike := spikedFrames(seeded(), n)
		inputs := map[string][]mat.Matrix{}
		for _, c := range frames {
			inputs["triangle"], inputs["full"] = append(inputs["triangle"], c), append(inputs["full"], mat.DenseCopyOf(c))
		}
		for _, input := range []string{"triangle", "full"} {
			for _, start := range []string{"none", "warm", "default"} {
				b.Run(fmt.Sprintf("n=%d/input=%s/start=%s", n, input, start), func(b *testing.B) {
					bothLevels(b, func(b *testing.B) { benchFrames(b, inputs[input], spike, start) })
				})
			}
		}
	}
}

func benchFrames(b *testing.B, frames []mat.Matrix, spike []float64, start string) {
	a, h := problem.Must(linalg.NewDense(frames[0])), problem.Must(prox.NewL1(8/math.Sqrt(float64(len(spike)+12))))
	solver := problem.Must(pgs.NewQuadratic(linalg.Negate(a), h, pgs.Options{}))
	x, from := slices.Clone(spike), []float64(nil)
	if start == "warm" {
		from = x
	}
	b.ReportAllocs()
	products := 0
	for k := 0; b.Loop(); k = (k + 1) % len(frames) {
		if err := a.Update(frames[k]); err != nil {
			b.Fatal(err)
		}
		if start == "none" {
			continue
		}
		result, err := solver.Solve(x, from)
		if err != nil || result.Status != pgs.Converged {
			b.Fatalf("%+v, %v", result, err)
		}
		products += result.Products
	}
	if cos := floats.Dot(x, spike); cos < 0.9 {
		b.Fatalf("the cosine with the spike is %v", cos)
	}
	b.ReportMetric(float64(products)/float64(b.N), "products/op")
}
