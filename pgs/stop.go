package pgs

import (
	"math"

	"github.com/proxystep/proxystep/internal/kernel/vector"
)

// reach returns t·(|y·∇g| + |h(y)|), the move that a gradient of the problem's
// own size would make. The residual is the last move as a share of it.
func (w *walk) reach(y *point) float64 { return w.step.actual * (2*math.Abs(y.r) + math.Abs(y.h)) }

// leastReach stands in for a reach that vanishes.
const leastReach = 1e-6

// gauge returns the reach, held between leastReach and 1.
func (w *walk) gauge(y *point) float64 {
	switch reach := w.reach(y); {
	case reach > 1:
		return 1
	case reach < leastReach:
		return leastReach
	default:
		return reach
	}
}

// converged sets the residual of the last step, which was taken from y, and
// applies the stopping rule to it.
func (w *walk) converged(y *point) bool {
	move, t := math.Sqrt(w.step.vv), w.step.actual
	w.result.Residual = move / w.gauge(y)
	switch {
	case move <= w.noise*(1+2*t*math.Abs(y.r)):
		return true
	case w.options.Tol == 0:
		return move < 1e-5 && move < 1e-3*t
	}
	return w.result.Residual <= w.options.Tol
}

// next closes an iteration, and returns errOver if it is the last.
func (w *walk) next(converged bool) error {
	r := &w.result
	w.count()
	switch {
	case converged:
		return errOver
	case r.Iterations >= w.options.MaxIter:
		r.Status = IterationLimit
	default:
		r.Status = Status(w.budget.Check())
	}
	if r.Status != Converged {
		return errOver
	}
	return nil
}

// count counts an iteration, and shows the observer the iterate, or the outcome of an
// earlier start if that is lower.
func (w *walk) count() {
	r := &w.result
	if r.Iterations++; w.options.Observer == nil {
		return
	}
	x, objective := w.x.x, w.x.objective()
	if w.earlier.below(w.x) {
		x, objective = w.earlier.x, w.earlier.g+w.earlier.h
	}
	w.options.Observer(Iterate{
		Iteration: r.Iterations, Products: r.Products, Objective: objective, Residual: r.Residual,
		Step: w.step.actual, ProxyStep: w.step.proxy, Move: math.Sqrt(w.step.vv), X: x,
	})
}

// A keeper holds the lowest point that it has been offered.
type keeper struct {
	x    []float64
	g, h float64
	held bool
}

// below reports whether it holds a point that is no higher than p.
func (k *keeper) below(p *point) bool { return k.held && k.g+k.h <= p.objective() }

func (k *keeper) offer(p *point) {
	if !k.below(p) {
		vector.Copy(k.x, p.x)
		k.g, k.h, k.held = p.g, p.h, true
	}
}

// restore replaces p with the point held, but for its gradient.
func (k *keeper) restore(p *point) {
	vector.Copy(p.x, k.x)
	p.g, p.h = k.g, k.h
}
