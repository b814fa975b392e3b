package bench

import (
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/linalg"
)

// BenchmarkPause stops the world, as each collection does twice, while another
// goroutine works on a matrix of order 4096. It reports how long that takes.
func BenchmarkPause(b *testing.B) {
	if runtime.GOMAXPROCS(0) < 2 {
		b.Skip("needs two processors")
	}
	n := 4096
	if testing.Short() {
		n = 512
	}
	values := problem.Symmetric(seeded(), n, 1)
	dense, packed := problem.Must(linalg.NewDense(values)), problem.Must(linalg.NewPacked(values))
	x, dst := problem.Unit(seeded(), n), make([]float64, n)
	b.Run("work=dense", pauses(func() { dense.Apply(dst, x) }))
	b.Run("work=packed", pauses(func() { packed.Apply(dst, x) }))
	b.Run("work=single", pauses(func() { dense.ApplyWithin(dst, x, 1) }))
	b.Run("work=update", pauses(func() { problem.Must(0, dense.Update(values)) }))
}

func pauses(work func()) func(*testing.B) {
	return func(b *testing.B) {
		var stop atomic.Bool
		done := make(chan struct{})
		go func() {
			defer close(done)
			for !stop.Load() {
				work()
			}
		}()
		var stats runtime.MemStats
		times := make([]time.Duration, b.N)
		for i := range times {
			time.Sleep(300 * time.Microsecond) // lets the work resume
			began := time.Now()
			runtime.ReadMemStats(&stats) // which stops the world
			times[i] = time.Since(began)
		}
		stop.Store(true)
		<-done
		slices.Sort(times)
		b.ReportMetric(float64(times[b.N/2]), "p50-ns")
		b.ReportMetric(float64(times[b.N-1-b.N/100]), "p99-ns")
	}
}
