package bench

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/proxystep/proxystep/internal/testkit/twoview"
	"github.com/proxystep/proxystep/vision/fundamental"
)

// A fundamentalImpl makes the given number of estimates, taking the pairs in
// rotation, and returns the last matrix of each pair that it reached.
type fundamentalImpl func(b *testing.B, pairs []twoview.Pair, calls int) [][3][3]float64

// fundamentalWith returns this module's implementation.
func fundamentalWith(o fundamental.Options) fundamentalImpl {
	e, err := fundamental.New(o)
	return func(b *testing.B, pairs []twoview.Pair, calls int) [][3][3]float64 {
		if err != nil {
			b.Fatal(err)
		}
		found := make([][3][3]float64, min(calls, len(pairs)))
		for call := range calls {
			k := call % len(pairs)
			r, err := e.Estimate(pairs[k].P1, pairs[k].P2, nil)
			if err != nil {
				b.Fatal(err)
			}
			found[k] = r.F
		}
		return found
	}
}

// fundamentalRun times impl on one pair an operation, after a pass over all that
// gives the accuracy: the mean over the pairs of the mean symmetric distance of
// the true matches from their epipolar lines. That must be below limit.
func fundamentalRun(b *testing.B, name string, impl fundamentalImpl, pairs []twoview.Pair, limit float64) {
	b.Run("impl="+name, func(b *testing.B) {
		distance := 0.0
		for k, f := range impl(b, pairs, len(pairs)) {
			_, symmetric := pairs[k].Inliers().Errors(f)
			distance += symmetric / float64(len(pairs))
		}
		if !(distance < limit) {
			b.Fatalf("mean distance is %v px, want less than %v", distance, limit)
		}
		b.ReportAllocs()
		b.ResetTimer()
		impl(b, pairs, b.N)
		b.ReportMetric(distance, "px")
	})
}

// BenchmarkFundamental goes from points to F, on simulated scenes with 0.5 px of
// noise and no outliers.
func BenchmarkFundamental(b *testing.B) {
	for _, n := range []int{100, 1000} {
		rng, pairs := rand.New(rand.NewPCG(1, 2)), make([]twoview.Pair, 16)
		for k := range pairs {
			pairs[k] = twoview.Scene{Matches: n, Noise: 0.5}.Simulate(rng)
		}
		b.Run(fmt.Sprintf("n=%d", n), func(b *testing.B) {
			const limit = 0.62 // the true F gives about 0.57
			fundamentalRun(b, "8pt", fundamentalWith(fundamental.Options{Method: fundamental.EightPoint}), pairs, limit)
			fundamentalRun(b, "pgs10", fundamentalWith(fundamental.Options{Method: fundamental.PGS10}), pairs, limit)
			fundamentalRun(b, "auto", fundamentalWith(fundamental.Options{}), pairs, limit)
			fundamentalRun(b, "sampson", fundamentalWith(fundamental.Options{Sampson: true}), pairs, limit)
			fundamentalRun(b, "opencv", fundamentalOpenCV(0), pairs, limit)
		})
	}
}

// BenchmarkFundamentalReal is BenchmarkFundamental on the public pairs, where the
// default more often has to search for the global minimum.
func BenchmarkFundamentalReal(b *testing.B) {
	pairs := twoview.Load(b, "twoview", "*")
	fundamentalRun(b, "auto", fundamentalWith(fundamental.Options{}), pairs, 0.7)
	fundamentalRun(b, "opencv", fundamentalOpenCV(0), pairs, 0.7)
}

// BenchmarkRobust takes the AdelaideRMF pairs with their outliers, and a
// threshold of 1 px. OpenCV needs ten times its default number of samples to come
// close in accuracy, so it runs both ways.
func BenchmarkRobust(b *testing.B) {
	pairs := twoview.Load(b, "twoview-outliers", "*")
	fundamentalRun(b, "proxystep", fundamentalWith(fundamental.Options{Robust: true}), pairs, 0.675)
	fundamentalRun(b, "opencv", fundamentalOpenCV(10_000), pairs, 0.7)
	fundamentalRun(b, "opencv-default", fundamentalOpenCV(1000), pairs, 1)
}
