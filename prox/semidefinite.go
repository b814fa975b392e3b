package prox

import (
	"fmt"
	"math"

	"github.com/proxystep/proxystep/internal/api"
	"github.com/proxystep/proxystep/linalg"
)

// NewSemidefinite returns h with the constraint that x holds a positive
// semidefinite matrix of shape [Sym](order). h is nil, for the constraint alone,
// or a [MatrixNorm] of that shape, [Scaled] or not. Anything else gives
// [errors.ErrUnsupported]. The result refers to h, has a method Dim, and holds a
// workspace: make one for each solver.
func NewSemidefinite(order int, h Regularizer) (Regularizer, error) {
	shape := Sym(order)
	if err := shape.check(); err != nil {
		return nil, err
	}
	c := &semidefinite{shape: shape, weights: make([]float64, order)}
	if h != nil {
		if api.IsNil(h) {
			return nil, errNil
		}
		h, c.factors = unscaled(h)
		norm, ok := h.(*MatrixNorm)
		if !ok {
			return nil, errCone("the semidefinite cone", h, "a MatrixNorm")
		}
		if norm.shape != shape {
			return nil, fmt.Errorf("prox: %w: a norm of %v matrices on a cone of %v ones", linalg.ErrSize, norm.shape, shape)
		}
		c.weights = norm.weights
	}
	var err error
	if c.eigen, err = linalg.NewEigen(order); err != nil {
		return nil, err
	}
	c.values, c.vectors, c.runs = make([]float64, order), make([]float64, order*order), make([]int, order)
	return c, nil
}

type semidefinite struct {
	shape   Shape
	weights []float64 // the norm's own
	factors factors

	eigen           *linalg.Eigen
	values, vectors []float64
	runs            []int
}

func (c *semidefinite) Dim() int { return c.shape.Dim() }

// factorize returns the positive eigenvalues of x, falling.
func (c *semidefinite) factorize(x []float64) (positive []float64, finite bool) {
	clear(c.vectors)
	unpackUpper(c.vectors, x, c.shape.rows)
	if c.eigen.Factorize(c.values, c.vectors, c.vectors) != nil {
		return nil, false
	}
	count := 0
	for count < len(c.values) && c.values[count] > 0 {
		count++
	}
	return c.values[:count], true
}

func (c *semidefinite) Value(x []float64) float64 {
	mustFit(c.Dim(), x, x)
	positive, finite := c.factorize(x)
	switch {
	case !finite:
		return math.NaN()
	case c.values[len(c.values)-1] < -coneTolerance*c.values[0]:
		return math.Inf(1)
	}
	return c.factors.times(shrinkSorted(positive, c.weights, 0, c.runs))
}

// Prox drops the negative eigenvalues and shrinks the rest.
func (c *semidefinite) Prox(dst, x []float64, t float64) float64 {
	mustFit(c.Dim(), dst, x)
	positive, finite := c.factorize(x)
	if !finite {
		return undefined(dst)
	}
	sum, n := shrinkSorted(positive, c.weights, c.factors.times(t), c.runs), c.shape.rows
	clear(dst)
	for k, value := range positive {
		if value > 0 {
			addPacked(dst, value, c.vectors[k*n:][:n])
		}
	}
	return c.factors.times(sum)
}

func (c *semidefinite) NewJacobian(int) Jacobian {
	return &scaledJacobian{c.factors, newMatrixJacobian(c.shape, c.weights, true)}
}
