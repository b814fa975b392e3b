package extremal

import (
	"math"
	"slices"

	"github.com/proxystep/proxystep/internal/api"
	"github.com/proxystep/proxystep/internal/kernel/small"
	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
)

// imaged is a vector v with its image Av.
type imaged struct{ v, av []float64 }

// blend sets y = a·x + b·p and returns yᵀAy.
func (y imaged) blend(a float64, x imaged, b float64, p imaged) float64 {
	return vector.Blend(y.v, y.av, a, x.v, x.av, b, p.v, p.av)
}

// lobpcg is Knyazev's locally optimal preconditioned conjugate gradient method
// for one vector. Each iteration takes one product, and moves x to the best
// point in the span of x, its residual w and the last move p. The three are
// kept orthonormal, so their images stay accurate without further products.
func (f *Finder) lobpcg() (float64, error) {
	tol := f.Tol
	if !(tol > 0) {
		tol = 1e-10
	}
	preconditioned := f.setPreconditioner()
	f.start()
	f.apply(f.x.av, f.x.v)
	clear(f.p.v)
	clear(f.p.av)

	// Quadratic forms are those of A; only the small problem takes the sign.
	xAx, pAp, width := kernel.Dot(f.x.v, f.x.av), 0.0, 0.0
	last := math.Inf(1)
	for ; ; f.iterations++ {
		x, w, p, k := f.x, f.w, f.p, f.iterations
		kernel.Combine(w.v, 1, x.av, -xAx, x.v)
		residual, size := vector.Normalize(w.v), math.Abs(xAx)
		switch {
		case !(residual+size <= math.MaxFloat64):
			return 0, errProduct
		case residual <= max(tol*min(max(size, 1e-6*width), width), 1e-15*size):
			return f.sign * xAx, nil
		case residual <= 1e-13*width && f.sign*xAx >= last: // rounding has ended the descent
			return f.sign * xAx, nil
		case k == 50_000+10*min(f.n, 1e8) || !f.affords(1) || f.stopped():
			return f.sign * xAx, api.ErrNoConvergence
		case k >= 50+2*f.n && f.directFits():
			return f.direct(f.sign * xAx)
		}
		last = f.sign * xAx

		if preconditioned && f.sign*xAx > 0 {
			f.precondition(w.v, f.sign*xAx)
		}
		if !orthonormalize(w.v, x.v, p.v) {
			return f.sign * xAx, nil // the residual is rounding error alone
		}
		f.apply(w.av, w.v)

		xAw, wAw, pAw, pAx := kernel.Dot(w.v, x.av), kernel.Dot(w.v, w.av), kernel.Dot(p.v, w.av), kernel.Dot(p.v, x.av)
		if k == 0 {
			pAp = f.sign * max(f.sign*xAx, f.sign*wAw) // there is no p yet: keep it out of the choice
		}
		m := [9]float64{xAx, xAw, pAx, xAw, wAw, pAw, pAx, pAw, pAp}
		for i := range m {
			m[i] *= f.sign
		}
		var vals [3]float64
		var vecs [9]float64
		unit, finite := small.Rescale(m[:], m[:])
		if !finite {
			return 0, errProduct
		}
		small.Eigen3(&vals, &vecs, &m)
		width = max(width, unit*(vals[0]-vals[2]))

		// Turn x toward the unit direction d, and let p be d turned with it.
		cos, sin := vecs[6], math.Hypot(vecs[7], vecs[8])
		if sin == 0 {
			return f.sign * xAx, nil
		}
		d := w
		d.blend(vecs[7]/sin, w, vecs[8]/sin, p)
		pAp = p.blend(-sin, x, cos, d)
		norm := math.Sqrt(kernel.Dot(x.v, x.v)) // undoes the drift of x's length
		xAx = x.blend(cos/norm, x, sin, d)
	}
}

// orthonormalize makes w a unit vector orthogonal to the orthonormal x and p.
// It fails if w lies in their span.
func orthonormalize(w, x, p []float64) bool {
	for range 3 {
		ww, wx := vector.Dots(w, x)
		kernel.Axpy(w, -wx, x)
		kernel.Axpy(w, -kernel.Dot(w, p), p)
		if left := vector.Normalize(w); left*left > ww/4 {
			return true
		}
	}
	return false
}

// setPreconditioner takes the diagonal of sign·A, if that is known and positive.
func (f *Finder) setPreconditioner() bool {
	if f.diagonal == nil {
		return false
	}
	f.diagonal.Diagonal(f.scaling)
	kernel.Scale(f.scaling, f.sign, f.scaling)
	return slices.Min(f.scaling) > 0
}

// precondition divides w by the diagonal of sign·A + value·I, up to a factor.
// Without that shift the first steps would keep only the entries of least
// diagonal, and lose an eigenvector that lies among the others.
func (f *Finder) precondition(w []float64, value float64) {
	for i, d := range f.scaling {
		w[i] *= max(value/(d+value), 1e-14)
	}
}

// start sets x to a positive unit vector, as the leading eigenvector of a graph
// or an affinity matrix is. It is pseudo-random, and depends on A but not on its
// scale. A fixed start would miss a repeated eigenvalue once the eigenvector that
// it led to had been deflated, being orthogonal to those that remain.
func (f *Finder) start() {
	u, au := f.w.v, f.w.av
	vector.Arbitrary(u)
	if !f.affords(2) {
		copy(f.x.v, u)
		return
	}
	f.apply(au, u)
	vector.Normalize(au)
	for i, v := range au {
		f.x.v[i] = u[len(u)-1-i] * (2 - u[i]/(u[i]+math.Abs(v)))
	}
	vector.Normalize(f.x.v)
}
