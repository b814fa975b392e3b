// Package kerneltest runs a kernel's test at every level, for every short
// length and some long ones, on memory that borders on guard pages.
package kerneltest

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/proxystep/proxystep/internal/testkit/cputest"
	"github.com/proxystep/proxystep/internal/testkit/guard"
)

// A Case is one level, length and placement of the slices.
type Case struct {
	*testing.T
	N     int
	Rand  *rand.Rand
	front bool
}

// Run calls check for every case. Slices either start at a guard page or end
// at one; the latter take every alignment as the length varies.
func Run(t *testing.T, check func(*Case)) {
	lengths := []int{131, 264}
	if !testing.Short() {
		lengths = append(lengths, 521)
	}
	for n := range 71 {
		lengths = append(lengths, n)
	}
	cputest.Each(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(1, 2))
		for _, n := range lengths {
			check(&Case{t, n, rng, false})
			check(&Case{t, n, rng, true})
		}
	})
}

// NaNs returns a guarded slice of n NaNs.
func (c *Case) NaNs(n int) []float64 {
	x := slices.Repeat([]float64{math.NaN()}, n)
	if c.front {
		return guard.Front(c, x)
	}
	return guard.Slice(c, x)
}

// Random returns a guarded slice of n values from [-1, 1).
func (c *Case) Random(n int) []float64 {
	x := c.NaNs(n)
	for i := range x {
		x[i] = 2*c.Rand.Float64() - 1
	}
	return x
}

// Near stops the test unless got is want up to the rounding of a sum of c.N
// terms of order one.
func (c *Case) Near(name string, got, want []float64) {
	c.Helper()
	for i, w := range want {
		if !(math.Abs(got[i]-w) <= 1e-15*float64(c.N+16)*(1+math.Abs(w))) {
			c.Fatalf("%s, n=%d: entry %d is %v, want %v", name, c.N, i, got[i], w)
		}
	}
}
