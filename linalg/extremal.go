package linalg

import (
	"fmt"

	"github.com/proxystep/proxystep/internal/api"
	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
)

const (
	// Up to order alwaysDirect a full decomposition is the quickest way.
	alwaysDirect = 12
	// Up to order mayBeDirect it takes over from an iteration that has spent
	// about as much as the decomposition costs.
	mayBeDirect = 512
)

// Extremal finds the least or the greatest eigenpair of an operator.
//
// Large operators are iterated on by LOBPCG, in O(n) memory. A positive
// diagonal serves as its preconditioner, which is what ill-conditioned
// stiffness and covariance matrices need. Small operators, and those up to
// order 512 on which the iteration is slow, are decomposed in full.
//
// Like any iteration on one vector, it can end on an inner eigenpair if the outer
// one's share of the residual is below Tol. A loose Tol makes that likelier.
type Extremal struct {
	// Tol bounds the residual ‖Ax − λx‖ relative to |λ|, with |λ| held between
	// a millionth of the width of the spectrum and that width. Zero means 1e-10.
	Tol float64
	// Stop, if not nil, is asked before each iteration whether to give up.
	Stop func(iterations int) bool

	a    Operator
	n    int
	sign float64 // the least eigenpair of sign·A is sought

	x, w, p imaged    // iterate, search direction, previous direction
	scaling []float64 // the diagonal of sign·A, for the preconditioner

	eigen              Eigen
	matrix, vals, vecs []float64
}

// NewExtremal returns a finder for a. It follows later changes of a, and
// allocates again only if a's order grows.
func NewExtremal(a Operator) *Extremal {
	if api.IsNil(a) {
		return &Extremal{}
	}
	e := &Extremal{a: a}
	if a.Dim() > 0 {
		e.resize(a.Dim())
	}
	return e
}

func (e *Extremal) resize(n int) {
	e.n = n
	for _, v := range [...]*[]float64{&e.x.v, &e.x.av, &e.w.v, &e.w.av, &e.p.v, &e.p.av, &e.scaling} {
		vector.Resize(v, n)
	}
	if n <= mayBeDirect {
		vector.Resize(&e.matrix, n*n)
		vector.Resize(&e.vecs, n*n)
		vector.Resize(&e.vals, n)
		e.eigen.resize(n)
	}
}

// Least returns the least eigenvalue and writes its unit eigenvector to dst,
// with the entry of greatest magnitude positive. If the error is
// [ErrNoConvergence], both are the best found.
func (e *Extremal) Least(dst []float64) (float64, error) { return e.find(dst, 1) }

// Greatest is [Extremal.Least] for the other end of the spectrum.
func (e *Extremal) Greatest(dst []float64) (float64, error) { return e.find(dst, -1) }

func (e *Extremal) find(dst []float64, sign float64) (float64, error) {
	if e.a == nil || e.a.Dim() < 1 {
		return 0, fmt.Errorf("linalg: %w: the operator is empty", ErrSize)
	}
	n := e.a.Dim()
	if len(dst) != n {
		return 0, fmt.Errorf("linalg: %w: dst has length %d, the operator order %d", ErrSize, len(dst), n)
	}
	if n != e.n {
		e.resize(n)
	}
	e.sign = sign
	value, err := e.least()
	if err != nil && err != ErrNoConvergence {
		return 0, err
	}
	copy(dst, e.x.v)
	vector.Normalize(dst)
	vector.Orient(dst)
	return sign * value, err
}

// least leaves the least eigenvector of sign·A in e.x.
func (e *Extremal) least() (float64, error) {
	if e.n <= alwaysDirect {
		return e.direct()
	}
	limit := 50_000 + 10*min(e.n, 1e8)
	if e.n <= mayBeDirect {
		limit = 50 + 2*e.n
	}
	value, err := e.lobpcg(limit)
	if err == ErrNoConvergence && e.n <= mayBeDirect && !e.stopped(limit) {
		return e.direct()
	}
	return value, err
}

func (e *Extremal) stopped(iterations int) bool { return e.Stop != nil && e.Stop(iterations) }

var errProduct = fmt.Errorf("linalg: %w: a product with the operator has a NaN or overflows", ErrNotFinite)

// direct forms the matrix, a column at a time, and decomposes it.
func (e *Extremal) direct() (float64, error) {
	n, basis := e.n, e.x.v
	clear(basis)
	for i := range n {
		basis[i] = 1
		e.a.Apply(e.matrix[i*n:][:n], basis)
		basis[i] = 0
	}
	if firstNotFinite(e.matrix) >= 0 {
		return 0, errProduct
	}
	kernel.Scale(e.matrix, e.sign, e.matrix)
	if err := e.eigen.Factorize(e.vals, e.vecs, e.matrix); err != nil {
		return 0, fmt.Errorf("linalg: decomposing the operator: %w", err)
	}
	copy(e.x.v, e.vecs[(n-1)*n:])
	return e.vals[n-1], nil
}

// resize fits the workspace to order n, and allocates only to grow it.
func (d *Eigen) resize(n int) {
	d.n = n
	vector.Resize(&d.matrix, n*n)
	vector.Resize(&d.values, n)
	vector.Resize(&d.off, n)
	vector.Resize(&d.spare, 3*n)
}
