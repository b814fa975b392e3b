package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxystep/proxystep/internal/testkit/kerneltest"
)

func TestReductions(t *testing.T) {
	kerneltest.Run(t, func(c *kerneltest.Case) {
		x, y := c.Random(c.N), c.Random(c.N)
		c.Near("Dot", []float64{Dot(x, y)}, []float64{floats.Dot(x, y)})
		c.Near("Asum", []float64{Asum(x)}, []float64{floats.Norm(x, 1)})
	})
}

func TestLinearCombinations(t *testing.T) {
	kerneltest.Run(t, func(c *kerneltest.Case) {
		x, y, dst := c.Random(c.N), c.Random(c.N), c.NaNs(c.N)
		want := floats.ScaleTo(make([]float64, c.N), 0.3, x)
		Scale(dst, 0.3, x)
		c.Near("Scale", dst, want)

		floats.AddScaled(want, -2, y)
		Axpy(dst, -2, y)
		c.Near("Axpy", dst, want)
		Combine(x, 0.3, x, -2, y)
		c.Near("Combine in place", x, want)
	})
}

func TestSoftThreshold(t *testing.T) {
	kerneltest.Run(t, func(c *kerneltest.Case) {
		for _, limit := range []float64{0, 0.5, math.Inf(1)} {
			x, want := c.Random(c.N), make([]float64, c.N)
			for i, v := range x {
				if v > limit {
					want[i] = v - limit
				} else if v < -limit {
					want[i] = v + limit
				}
			}
			for _, dst := range [][]float64{c.NaNs(c.N), x} {
				sum := SoftThreshold(dst, x, limit)
				if !slices.Equal(dst, want) {
					c.Fatalf("n=%d t=%v: got %v, want %v", c.N, limit, dst, want)
				}
				c.Near("sum", []float64{sum}, []float64{floats.Norm(want, 1)})
			}
		}
		if x := c.Random(c.N); c.N > 0 {
			i := c.Rand.IntN(c.N)
			x[i] = math.NaN()
			if sum := SoftThreshold(x, x, 0.5); !math.IsNaN(sum) || !math.IsNaN(x[i]) {
				c.Fatalf("n=%d: a NaN at %d was lost", c.N, i)
			}
		}
	})
}

func TestSupport(t *testing.T) {
	values := []float64{0, math.Copysign(0, -1), 0, 1, -5e-324, math.NaN()}
	kerneltest.Run(t, func(c *kerneltest.Case) {
		x, want := c.Random(c.N), uint64(0)
		for i := range x {
			x[i] = values[c.Rand.IntN(len(values))]
			if x[i] != 0 && i < 64 {
				want |= 1 << i
			}
		}
		if got := Support(x); got != want {
			c.Fatalf("n=%d: got %b, want %b", c.N, got, want)
		}
	})
}

// thin zeroes about the given share of x.
func thin(rng *rand.Rand, x []float64, share float64) []float64 {
	for i := range x {
		if rng.Float64() < share {
			x[i] = 0
		}
	}
	return x
}
