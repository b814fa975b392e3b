// Package baseline holds the solvers that the library is measured against: the
// paper's Algorithm 3 as printed, ManPG and AManPG.
//
// They are given every advantage short of the library's algorithms. Products go
// to OpenBLAS under the openblas tag, vector passes use the library's kernels,
// L comes free, and nothing is allocated in a solve.
package baseline

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/prox"
)

// A Problem is min xᵀAx + h(x) on the sphere, with the settings that all
// baselines share.
type Problem struct {
	A blas64.Symmetric
	L float64 // the first or only step is 1/L

	// Tol is the residual at which to stop, in the library's measure. Zero
	// means the paper's rule.
	Tol     float64
	MaxIter int

	// Observer, if not nil, sees the iterate and ‖v‖ after each iteration.
	Observer func(x []float64, move float64)
}

// A Result describes the end of a solve.
type Result struct {
	Objective            float64
	Iterations, Products int
	Converged            bool
}

// A point is a unit vector x with Ax, xᵀAx and h(x).
type point struct {
	x, ax []float64
	g, h  float64
}

func (p *point) objective() float64 { return p.g + p.h }

func (p *point) set(q *point) {
	copy(p.x, q.x)
	copy(p.ax, q.ax)
	p.g, p.h = q.g, q.h
}

// core is the workspace and the steps that the baselines have in common.
type core struct {
	Problem
	h           prox.Regularizer
	x, y, trial *point
	grad, v     []float64
	result      Result
}

func newCore(p Problem, h prox.Regularizer) core {
	n := p.A.N
	return core{Problem: p, h: h, x: newPoint(n), y: newPoint(n), trial: newPoint(n),
		grad: vector.Aligned(n), v: vector.Aligned(n)}
}

func newPoint(n int) *point { return &point{x: vector.Aligned(n), ax: vector.Aligned(n)} }

func (c *core) begin(start []float64) {
	c.result = Result{}
	copy(c.x.x, start)
	vector.Normalize(c.x.x)
	c.evaluate(c.x)
	c.y.set(c.x)
}

func (c *core) evaluate(p *point) {
	c.result.Products++
	Symv(p.ax, c.A, p.x)
	p.g, p.h = kernel.Dot(p.x, p.ax), c.h.Value(p.x)
}

// gradient sets c.grad to the Riemannian gradient at p.
func (c *core) gradient(p *point) { kernel.Combine(c.grad, 2, p.ax, -2*p.g, p.x) }

// retract sets dst = R_x(a·v).
func retract(dst, x []float64, a float64, v []float64) {
	kernel.Combine(dst, 1, x, a, v)
	vector.Normalize(dst)
}

// extrapolate sets dst = R_x(a·R_x⁻¹(other)).
func extrapolate(dst, x []float64, a float64, other []float64) {
	kernel.Combine(dst, 1-a, x, a/kernel.Dot(x, other), other)
	vector.Normalize(dst)
}

func nextAlpha(alpha float64) float64 { return (1 + math.Sqrt(1+4*alpha*alpha)) / 2 }

// rounding is the allowance that keeps a comparison of two objective values
// from failing for ever near the solution.
func rounding(p *point) float64 { return 1e-14 * (math.Abs(p.g) + p.h) }

// small applies the stopping rule to a step of squared length vv from p.
func (c *core) small(p *point, vv, t float64) bool {
	move := math.Sqrt(vv)
	if c.Tol == 0 {
		return move < 1e-5 && move/t < 1e-3
	}
	return move <= c.Tol*min(max(t*(2*math.Abs(p.g)+p.h), 1e-6), 1)
}

// finished closes an iteration, and reports whether the solve is over.
func (c *core) finished(converged bool, vv float64) bool {
	c.result.Iterations++
	c.result.Converged = converged
	if c.Observer != nil {
		c.Observer(c.x.x, math.Sqrt(vv))
	}
	return converged || c.result.Iterations >= c.MaxIter
}

func (c *core) end(dst []float64) Result {
	copy(dst, c.x.x)
	c.result.Objective = c.x.objective()
	return c.result
}
