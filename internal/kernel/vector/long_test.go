package vector

import (
	"slices"
	"testing"

	"github.com/proxystep/proxystep/internal/cpu"
	"github.com/proxystep/proxystep/internal/testkit/alloc"
	"github.com/proxystep/proxystep/internal/testkit/kerneltest"
)

func TestLongVectorsGoInPieces(t *testing.T) {
	kerneltest.Long(t, 2*cpu.Run+3, func(c *kerneltest.Case) {
		x, dx, p, dp, y, dy := c.Random(c.N), c.Random(c.N), c.Random(c.N), c.Random(c.N), c.NaNs(c.N), c.NaNs(c.N)
		z, dz := slices.Clone(y), slices.Clone(dy)
		var got, want Sums
		check := func(name string, f func()) {
			c.InPieces(name, c.N, cpu.Run, f)
			c.Near(name, slices.Concat(got[:], y, dy), slices.Concat(want[:], z, dz))
		}
		copy(z, x)
		clear(dz)
		check("Copy and Clear", func() { Copy(y, x); Clear(dy) })
		want[0], want[1] = dotsGo(x, p)
		check("Dots", func() { got[0], got[1] = Dots(x, p) })
		want[0] = blendGo(z, dz, 1.5, x, dx, -0.4, p, dp)
		check("Blend", func() { got[0] = Blend(y, dy, 1.5, x, dx, -0.4, p, dp) })
		measureGo((*[8]float64)(&want), z, dz, p, dp, x, 0.7, 1.2)
		check("Measure", func() { Measure(&got, y, dy, p, dp, x, 0.7, 1.2) })
		if allocs := alloc.Count(func() { Measure(new(Sums), y, dy, p, dp, x, 1, 1) }); allocs != 0 {
			c.Errorf("%v allocations", allocs)
		}
	})
}
