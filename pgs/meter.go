package pgs

import (
	"math"

	"github.com/proxystep/proxystep/internal/budget"
)

// A meter keeps the account of one solve: its options, its budget and its result.
type meter struct {
	options Options
	budget  budget.Budget
	result  Result
}

func (m *meter) product() { m.result.Products++ }

// reach returns t·(|y·∇g| + h(y)), the move that a gradient of the problem's
// own size would make. The residual is the last move as a share of it.
func (w *walk) reach(y *point) float64 { return w.step.actual * (2*math.Abs(y.r) + y.h) }

// leastReach stands in for a reach that vanishes.
const leastReach = 1e-6

// converged sets the residual of the last step, which was taken from y, and
// applies the stopping rule to it.
func (w *walk) converged(y *point) bool {
	move, t := math.Sqrt(w.step.vv), w.step.actual
	w.result.Residual = move / min(max(w.reach(y), leastReach), 1)
	switch {
	case move <= w.noise*(1+2*t*math.Abs(y.r)):
		return true
	case w.options.Tol == 0:
		return move < 1e-5 && move < 1e-3*t
	}
	return w.result.Residual <= w.options.Tol
}

// finished closes an iteration, and reports whether the solve is over.
func (w *walk) finished(converged bool) bool {
	r := &w.result
	r.Iterations++
	if w.options.Observer != nil {
		w.options.Observer(Iterate{
			Iteration: r.Iterations, Products: r.Products, Objective: w.x.objective(), Residual: r.Residual,
			Step: w.step.actual, ProxyStep: w.step.proxy, Move: math.Sqrt(w.step.vv), X: w.x.x,
		})
	}
	switch {
	case converged:
		return true
	case r.Iterations >= w.options.MaxIter:
		r.Status = IterationLimit
	default:
		r.Status = Status(w.budget.Check())
	}
	return r.Status != Converged
}
