package linalg

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/proxystep/proxystep/internal/cpu"
	"github.com/proxystep/proxystep/internal/kernel/tiled"
	"github.com/proxystep/proxystep/kernel"
)

// leastRough is the least order at which single precision pays.
const leastRough = 128

// roughPays reports whether the backend has a quicker product in single precision.
func roughPays() bool { return (cpu.AVX2 || cpu.NEON) && !cpu.OpenBLAS }

// newRough returns room for the largest leading block that the single-precision
// kernels take, or none if they would not pay.
func newRough(n int) tiled.Single {
	if n < leastRough || !roughPays() {
		return tiled.Single{}
	}
	return tiled.NewSingle(n - n%tiled.Block)
}

// ApplyWithin is [Dense.Apply] for a caller that accepts an error of tol·‖x‖.
// If that allows single precision, and it is quicker, it uses a copy of the
// matrix at half the width. It returns the size of the error to expect for each
// unit of ‖x‖, which is zero after a product in double precision.
func (d *Dense) ApplyWithin(dst, x []float64, tol float64) float64 {
	n, whole := d.Dim(), d.rough.Dim()
	noise, ok := 0.0, len(dst) == n && len(x) == n && whole > 0 && roughPays() && !nonzerosAtMost(x, n/4)
	if ok {
		noise, ok = d.applyRough(dst[:whole], x[:whole], tol)
	}
	if !ok {
		d.Apply(dst, x)
		return 0
	}
	for i := whole; i < n; i++ {
		kernel.Axpy(dst[:whole], x[i], d.row(i)[:whole])
		dst[i] = kernel.Dot(d.row(i), x)
	}
	return noise
}

// applyRough multiplies by the leading block in single precision, if tol allows.
func (d *Dense) applyRough(dst, x []float64, tol float64) (noise float64, ok bool) {
	if d.spares == nil || d.spares.rough.ready(d.writeRough) {
		noise = d.rough.Noise()
		return noise, noise <= tol && d.rough.Symv(dst, x)
	}
	block := d.triangle(blas.Lower)
	block.N = len(x)
	noise, ok = tiled.StreamSingle(dst, x, block, d.bound)
	return noise, ok && noise <= tol
}

func (d *Dense) writeRough() {
	tiled.Load(blas64.General{}, new(tiled.Double), &d.rough, d.triangle(blas.Lower), d.bound)
}
