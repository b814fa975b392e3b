package bench

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/internal/testkit/twoview"
	"github.com/proxystep/proxystep/vision/fundamental"
)

// BenchmarkFundamentalSIFT takes one pair of real descriptors' matches an
// operation, and reports the share of pairs that get an F without a flag.
func BenchmarkFundamentalSIFT(b *testing.B) {
	for _, kind := range []string{"pair-fountain", "pair-castle", "rotation", "unrelated"} {
		b.Run(kind, func(b *testing.B) {
			pairs, passed := twoview.Load(b, twoview.SIFT, kind+"-*"), 0.0
			e := problem.Must(fundamental.New(fundamental.Options{Robust: true}))
			b.ResetTimer()
			for k := range b.N {
				p := pairs[k%len(pairs)]
				if r, err := e.Estimate(p.P1, p.P2, nil); err == nil && !r.Ambiguous {
					passed++
				}
			}
			b.ReportMetric(passed/float64(b.N), "passed")
		})
	}
}

// BenchmarkFundamentalDeadline reports how late an estimate returns, in the median
// and at the 99th percentile, from deadlines that fall in all of its phases. An
// early return counts as none. It also reports the share that have no flag.
func BenchmarkFundamentalDeadline(b *testing.B) {
	for _, n := range []int{2000, 200_000} {
		for _, robust := range []bool{false, true} {
			b.Run(fmt.Sprintf("n=%d/robust=%v", n, robust), func(b *testing.B) {
				scene := twoview.Scene{Matches: n, Noise: 0.5}
				if robust {
					scene.Outliers = 0.6
				}
				p := scene.Simulate(rand.New(rand.NewPCG(1, 2)))
				e := problem.Must(fundamental.New(fundamental.Options{Robust: robust, Sampson: true}))
				problem.Must(e.Estimate(p.P1, p.P2, nil))
				begin := time.Now()
				problem.Must(e.Estimate(p.P1, p.P2, nil))
				whole, late, passed := time.Since(begin), make([]float64, b.N), 0.0
				b.ResetTimer()
				for k := range late {
					deadline := time.Now().Add(whole * time.Duration(k%20) / 20)
					ctx, cancel := context.WithDeadline(b.Context(), deadline)
					if !problem.Must(e.EstimateContext(ctx, p.P1, p.P2, nil)).Ambiguous {
						passed++
					}
					late[k] = max(time.Since(deadline).Seconds()*1e6, 0)
					cancel()
				}
				slices.Sort(late)
				b.ReportMetric(passed/float64(b.N), "passed")
				b.ReportMetric(late[b.N/2], "late-µs")
				b.ReportMetric(late[b.N*99/100], "p99-late-µs")
			})
		}
	}
}
