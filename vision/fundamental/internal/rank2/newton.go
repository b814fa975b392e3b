package rank2

import (
	"github.com/proxystep/proxystep/internal/budget"
	"github.com/proxystep/proxystep/vision/internal/form"
)

// A Cost is a smooth function of a matrix that is never negative.
type Cost interface {
	// At returns the cost at f.
	At(f form.Vec) float64
	// Expand returns half the gradient, and half the Hessian or a positive
	// semidefinite stand-in, at the point last given to At.
	Expand() (form.Vec, *form.Sym)
	// Work returns the multiply-adds of either.
	Work() int
}

// stepWork is the multiply-adds that a step takes beside those of its cost.
const stepWork = 500

// Minimize descends from f, which has rank two and unit norm, and returns the
// point reached and its cost. It takes at most the given number of Newton steps,
// and stops after one that promises less than the share tol of the cost, or when
// the time is up.
func Minimize(c Cost, f form.Vec, steps int, tol float64, time *budget.Budget) (form.Vec, float64) {
	var s step
	value, work := c.At(f), c.Work()+stepWork
	for range steps {
		if time.Spend(work) {
			break
		}
		gradient, hessian := c.Expand()
		noise := 1e-16 * hessian.Trace()
		if !s.solve(&f, &gradient, hessian) {
			break
		}
		last := s.promise <= tol*value+noise
		for t := 1.0; ; t /= 3 {
			if time.Spend(work) {
				return f, value
			}
			if trial, ok := s.take(&f, t); ok {
				if v := c.At(trial); v <= value+noise {
					f, value = trial, v
					break
				}
			}
			if last || t < 1e-4 {
				return f, value
			}
		}
		if last {
			break
		}
	}
	return f, value
}

// A step is a Newton step along the set, with the way back to it.
type step struct {
	along form.Vec
	// back is the direction that changes det F at the least cost. The cost's
	// valley is so narrow that the shortest way back would undo the step.
	back       form.Vec
	promise    float64 // the fall of the cost's model
	multiplier float64 // μ, of the constraint det F = 0
}

// solve minimises the model of the Lagrangian, whose Hessian is
// H − λI − μ∇²det, in the tangent space at f. μ comes from the last step. Far from
// a minimum, where that Hessian is indefinite, it drops μ and then λ.
func (s *step) solve(f, gradient *form.Vec, hessian *form.Sym) bool {
	var normal, residual form.Vec
	var m form.Sym
	Cofactors(&normal, f)
	length, size := form.Normalize(&normal), hessian.Trace()
	lambda, mu := form.Dot(f, gradient), s.multiplier
	form.Add(&residual, gradient, -lambda, f)
	for {
		m.AddOuter(hessian, size, f)
		m.Shift(1e-14*size - lambda)
		if mu != 0 {
			m.AddOuter(&m, size, &normal)
			addCurvature(&m, -mu, f)
		}
		if m.Factorize() {
			break
		}
		switch {
		case mu != 0:
			mu = 0
		case lambda != 0:
			lambda = 0
		default:
			return false
		}
	}
	m.Solve(&s.along, &residual)
	m.Solve(&s.back, &normal)
	force := form.Dot(&normal, &s.along) / form.Dot(&normal, &s.back)
	form.Add(&s.along, &s.along, -force, &s.back)
	form.Normalize(&s.back)
	s.promise, s.multiplier = form.Dot(&residual, &s.along), force/length
	return s.promise > 0
}

// take returns the end of the share t of the step from f, if it has one.
func (s *step) take(f *form.Vec, t float64) (end form.Vec, ok bool) {
	form.Add(&end, f, -t, &s.along)
	ok = slide(&end, &s.back)
	form.Normalize(&end)
	return end, ok
}
