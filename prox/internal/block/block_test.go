package block

import (
	"testing"

	"github.com/proxystep/proxystep/internal/testkit/kerneltest"
)

func TestProduct(t *testing.T) {
	kerneltest.Run(t, func(c *kerneltest.Case) {
		rows, inner, cols := c.Rand.IntN(5), c.Rand.IntN(6), c.N
		a, b, got, want := c.Random(rows*inner), c.Random(inner*cols), c.NaNs(rows*cols), make([]float64, rows*cols)
		for at := range want {
			for k := range inner {
				want[at] += a[at/cols*inner+k] * b[k*cols+at%cols]
			}
		}
		Product(got, a, b, rows, inner, cols)
		c.Near("Product", got, want)
	})
}

func TestMix(t *testing.T) {
	kerneltest.Run(t, func(c *kerneltest.Case) {
		a, x, b, y, want := c.Random(c.N), c.Random(c.N), c.Random(c.N), c.Random(c.N), make([]float64, c.N)
		for i := range want {
			want[i] = a[i]*x[i] + b[i]*y[i]
		}
		Mix(x, a, x, b, y)
		c.Near("Mix", x, want)
	})
}
