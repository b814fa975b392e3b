package linalg

import (
	"math"
	"slices"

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
func (e *Extremal) lobpcg(limit int) (float64, error) {
	tol := e.Tol
	if !(tol > 0) {
		tol = 1e-10
	}
	preconditioned := e.setPreconditioner()
	e.start()
	e.a.Apply(e.x.av, e.x.v)
	clear(e.p.v)
	clear(e.p.av)

	// Quadratic forms are those of A; only the small problem takes the sign.
	xAx, pAp, width := kernel.Dot(e.x.v, e.x.av), 0.0, 0.0
	last := math.Inf(1)
	for k := 0; ; k++ {
		x, w, p := e.x, e.w, e.p
		kernel.Combine(w.v, 1, x.av, -xAx, x.v)
		residual, size := vector.Normalize(w.v), math.Abs(xAx)
		switch {
		case !(residual+size <= math.MaxFloat64):
			return 0, errProduct
		case residual <= max(tol*min(max(size, 1e-6*width), width), 1e-15*size):
			return e.sign * xAx, nil
		case residual <= 1e-13*width && e.sign*xAx >= last: // rounding has ended the descent
			return e.sign * xAx, nil
		case k == limit || e.stopped(k):
			return e.sign * xAx, ErrNoConvergence
		}
		last = e.sign * xAx

		if preconditioned && e.sign*xAx > 0 {
			e.precondition(w.v, e.sign*xAx)
		}
		if !orthonormalize(w.v, x.v, p.v) {
			return e.sign * xAx, nil // the residual is rounding error alone
		}
		e.a.Apply(w.av, w.v)

		xAw, wAw, pAw, pAx := kernel.Dot(w.v, x.av), kernel.Dot(w.v, w.av), kernel.Dot(p.v, w.av), kernel.Dot(p.v, x.av)
		if k == 0 {
			pAp = e.sign * max(e.sign*xAx, e.sign*wAw) // there is no p yet: keep it out of the choice
		}
		small := [9]float64{xAx, xAw, pAx, xAw, wAw, pAw, pAx, pAw, pAp}
		for i := range small {
			small[i] *= e.sign
		}
		var vals [3]float64
		var vecs [9]float64
		if Eigen3(&vals, &vecs, &small) != nil {
			return 0, errProduct
		}
		width = max(width, vals[0]-vals[2])

		// Turn x toward the unit direction d, and let p be d turned with it.
		cos, sin := vecs[6], math.Hypot(vecs[7], vecs[8])
		if sin == 0 {
			return e.sign * xAx, nil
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
func (e *Extremal) setPreconditioner() bool {
	if !diagonalOf(e.scaling, e.a) {
		return false
	}
	kernel.Scale(e.scaling, e.sign, e.scaling)
	return slices.Min(e.scaling) > 0
}

// precondition divides w by the diagonal of sign·A + value·I, up to a factor.
// Without that shift the first steps would keep only the entries of least
// diagonal, and lose an eigenvector that lies among the others.
func (e *Extremal) precondition(w []float64, value float64) {
	for i, d := range e.scaling {
		w[i] *= max(value/(d+value), 1e-14)
	}
}

// start sets x to a positive unit vector, as the leading eigenvector of a graph
// or an affinity matrix is. It is pseudo-random, and depends on A but not on its
// scale. A fixed start would miss a repeated eigenvalue once the eigenvector that
// it led to had been deflated, being orthogonal to those that remain.
func (e *Extremal) start() {
	u, au := e.w.v, e.w.av
	vector.Arbitrary(u)
	e.a.Apply(au, u)
	vector.Normalize(au)
	for i, v := range au {
		e.x.v[i] = u[len(u)-1-i] * (2 - u[i]/(u[i]+math.Abs(v)))
	}
	vector.Normalize(e.x.v)
}
