package linalg

import (
	"github.com/proxystep/proxystep/internal/api"
	"github.com/proxystep/proxystep/kernel"
)

// An Operator is a symmetric matrix A, known by its products.
type Operator interface {
	// Dim returns the order of A.
	Dim() int
	// Apply sets dst = Ax and leaves x as it is. Both have length Dim, and
	// they do not overlap.
	Apply(dst, x []float64)
}

// Negate returns −A, which turns a minimisation into a maximisation. Nothing is
// copied, so the result follows later updates of a.
func Negate(a Operator) Operator {
	if api.IsNil(a) {
		return nil
	}
	if a, ok := a.(negated); ok {
		return a.Operator
	}
	return negated{a}
}

type negated struct{ Operator }

func (a negated) Apply(dst, x []float64) {
	a.Operator.Apply(dst, x)
	kernel.Scale(dst, -1, dst)
}

// diagonalOf writes the diagonal of a to dst, if it is known.
func diagonalOf(dst []float64, a Operator) bool {
	switch a := a.(type) {
	case *Dense:
		a.diagonal(dst)
	case *Packed:
		a.diagonal(dst)
	case *Sparse:
		a.diagonal(dst)
	case *Gram:
		a.diagonal(dst)
	case negated:
		known := diagonalOf(dst, a.Operator)
		kernel.Scale(dst, -1, dst)
		return known
	default:
		return false
	}
	return true
}
