package vector

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxystep/proxystep/internal/testkit/kerneltest"
)

func combination(a float64, x []float64, b float64, y []float64) []float64 {
	sum := floats.ScaleTo(make([]float64, len(x)), a, x)
	floats.AddScaled(sum, b, y)
	return sum
}

func TestDots(t *testing.T) {
	kerneltest.Run(t, func(c *kerneltest.Case) {
		x, y := c.Random(c.N), c.Random(c.N)
		xx, xy := Dots(x, y)
		c.Near("Dots", []float64{xx, xy}, []float64{floats.Dot(x, x), floats.Dot(x, y)})
	})
}

func TestBlend(t *testing.T) {
	kerneltest.Run(t, func(c *kerneltest.Case) {
		x, dx, p, dp, y, dy := c.Random(c.N), c.Random(c.N), c.Random(c.N), c.Random(c.N), c.NaNs(c.N), c.NaNs(c.N)
		sum := Blend(y, dy, 1.5, x, dx, -0.4, p, dp)
		c.Near("y", y, combination(1.5, x, -0.4, p))
		c.Near("dy", dy, combination(1.5, dx, -0.4, dp))
		c.Near("sum", []float64{sum}, []float64{floats.Dot(y, dy)})
	})
}

func TestMeasure(t *testing.T) {
	kerneltest.Run(t, func(c *kerneltest.Case) {
		z, dz, y, dy, x := c.Random(c.N), c.Random(c.N), c.Random(c.N), c.Random(c.N), c.Random(c.N)
		u, du := combination(0.7, z, 0, z), combination(0.7, dz, 0, dz)
		v, dv := combination(1.2, z, -1, y), combination(1.2, dz, -1, dy)
		want := Sums{
			VV: floats.Dot(v, v), VDV: floats.Dot(v, dv), VDY: floats.Dot(v, dy),
			UDU: floats.Dot(u, du), UX: floats.Dot(u, x), VDelta: floats.Dot(v, combination(1, u, -1, x)),
		}
		var got Sums
		Measure(&got, z, dz, y, dy, x, 0.7, 1.2)
		c.Near("sums", got[:], want[:])
		c.Near("u", z, u)
		c.Near("du", dz, du)
	})
}

func TestExtent(t *testing.T) {
	check := func(c *kerneltest.Case) {
		x := c.Random(c.N)
		lo, hi := extent(x)
		if all := append([]float64{0}, x...); lo != floats.Min(all) || hi != floats.Max(all) {
			c.Fatalf("n=%d: got %v and %v, want %v and %v", c.N, lo, hi, floats.Min(all), floats.Max(all))
		}
	}
	kerneltest.Run(t, check)
	kerneltest.Long(t, 20_000, check)
}
