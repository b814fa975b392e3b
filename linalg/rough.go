package linalg

import (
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
	n := d.Dim()
	whole := n - n%tiled.Block
	if len(dst) != n || len(x) != n || d.rough.Dim() == 0 || !roughPays() || !(d.rough.Noise() <= tol) ||
		nonzerosAtMost(x, n/4) || !d.rough.Symv(dst[:whole], x[:whole]) {
		d.Apply(dst, x)
		return 0
	}
	for i := whole; i < n; i++ {
		kernel.Axpy(dst[:whole], x[i], d.row(i)[:whole])
		dst[i] = kernel.Dot(d.row(i), x)
	}
	return d.rough.Noise()
}
