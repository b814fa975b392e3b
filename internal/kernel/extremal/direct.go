package extremal

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/proxystep/proxystep/internal/api"
	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
)

// unknown stands for the value of an iterate that does not exist yet.
var unknown = math.Inf(1)

func (f *Finder) directFits() bool { return f.n <= f.directUpTo && f.affords(f.n+2*f.n/3) }

// direct replaces the iterate, whose value is best, with the eigenvector.
func (f *Finder) direct(best float64) (float64, error) {
	n, stride, basis := f.n, vector.Stride(f.n), f.w.v
	clear(basis)
	var peak float64
	for i := range n {
		row := f.matrix[i*stride:][:n]
		basis[i] = 1
		f.apply(row, basis)
		if peak = max(peak, vector.MaxAbs(row)); !vector.Finite(peak) {
			return 0, errProduct
		}
		if f.sign*row[i] < best {
			best = f.sign * row[i]
			copy(f.x.v, basis)
		}
		if basis[i] = 0; f.late() {
			return best, api.ErrNoConvergence
		}
	}
	if peak == 0 {
		return 0, nil
	}
	for i := range n {
		for j := range i + 1 {
			f.matrix[i*stride+j] /= f.sign * peak
		}
	}
	f.Products += 2 * n / 3
	d, e, tau, pivot, y := f.w.v, f.w.av, f.p.v, f.p.av, f.x.v
	gonum.Implementation{}.Dsytd2(blas.Lower, n, f.matrix, stride, d, e, tau)
	definite := func(shift float64) bool {
		pivot[0] = d[0] - shift
		for i := 1; i < n && pivot[i-1] > 0; i++ {
			if pivot[i] = d[i] - shift - e[i-1]*e[i-1]/pivot[i-1]; !(pivot[i] > 0) {
				return false
			}
		}
		return pivot[0] > 0
	}
	lo, hi := -float64(n+1), float64(n+1)
	for range 70 {
		if mid := (lo + hi) / 2; definite(mid) {
			lo = mid
		} else {
			hi = mid
		}
	}
	definite(lo)
	vector.Arbitrary(y)
	for range 3 {
		for i := 1; i < n; i++ {
			y[i] -= y[i-1] * e[i-1] / pivot[i-1]
		}
		y[n-1] /= pivot[n-1]
		for i := n - 2; i >= 0; i-- {
			y[i] = (y[i] - e[i]*y[i+1]) / pivot[i]
		}
		vector.Normalize(y)
	}
	for i := n - 2; i >= 0; i-- {
		v := d[i+1:]
		for j := range v {
			v[j] = f.matrix[(i+1+j)*stride+i]
		}
		v[0] = 1
		kernel.Axpy(y[i+1:], -tau[i]*kernel.Dot(v, y[i+1:]), v)
	}
	return lo * peak, nil
}
