package spca

import (
	"cmp"
	"math"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/pgs"
)

// A wide table has a smaller problem, over the m scores y = Bx. Since ‖Bx‖² is the
// greatest value of 2yᵀBx − ‖y‖², the objective has the minima of
//
//	φ(y) = ‖y‖²/2 − ‖s‖,  s = Bᵀy moved towards zero by W/2,
//
// at x = s/‖s‖. φ has the gradient y − Bx, which one pass over B gives with no vector
// of n entries, and a curvature of at most 1. L-BFGS minimises this dual in
// single precision, and leaves the last digits to the solver.

const (
	leastDual  = 128  // the least number of variables that repay the copy in panels
	singleTol  = 3e-8 // the least relative gradient that single precision resolves
	valueNoise = 5e-7 // its rounding of φ, relative to ‖y‖²
	maxTurn    = 0.2  // the longest move, relative to ‖y‖
	maxDual    = 1000 // passes
)

// dualPays reports whether a solve on the whole covariance should begin in the dual.
func (a *Analyzer) dualPays() bool {
	b := a.factor.b
	return a.options.Method == pgs.Auto && a.whole == operator(&a.factor.gram) && !a.constrained() &&
		b.Cols >= max(leastDual, 2*b.Rows) && a.factor.singlePays()
}

// An outcome is how an approach ended.
type outcome int

const (
	unfinished outcome = iota
	reached
	// collapsed says that φ led towards y = 0. Every minimum with more than one
	// variable is one of φ, so the solver is likely to end on a single variable.
	collapsed
)

// approach moves x towards a minimum for the weight in a.l1, to the tolerance of o.
// It takes its iterations from those that o allows, and leaves at least one. A
// collapse leaves x as it was.
func (a *Analyzer) approach(x []float64, o *pgs.Options) (end outcome) {
	iterations := 0
	defer func() { a.result.Iterations, o.MaxIter = a.result.Iterations+iterations, max(o.MaxIter-iterations, 0) }()
	d, f := &a.dual, &a.factor
	d.reset(f.b.Rows)
	if !f.single(a.variances, &a.budget) {
		return unfinished
	}
	if f.scores(d.at.y, x); a.spend(f.size()) {
		return unfinished
	} else if !a.evaluate(&d.at) {
		return collapsed
	}
	tol, limit := max(o.Tol, singleTol), min(cmp.Or(o.MaxIter, maxDual), maxDual)-1
	length, least, stalled := 1.0, math.Inf(1), 0
	for ; iterations < limit && !a.spend(f.size()/4); iterations++ {
		size := kernel.Dot(d.at.y, d.at.y)
		residual := math.Sqrt(kernel.Dot(d.at.gradient, d.at.gradient) / size)
		if stalled++; residual < least || residual > 30*singleTol {
			least, stalled = residual, 0
		}
		if residual <= tol || stalled > 2 || iterations == 0 && residual < 10*singleTol {
			end = reached
			break
		}
		d.aim()
		length = min(length, maxTurn*math.Sqrt(size/kernel.Dot(d.direction, d.direction)))
		kernel.Combine(d.trial.y, 1, d.at.y, -length, d.direction)
		if !a.evaluate(&d.trial) && d.at.value > 0 {
			return collapsed
		} else if d.trial.value > d.at.value+valueNoise*size {
			length /= 3
		} else if d.advance() {
			length = 1
		} else {
			length *= 3 // φ curves downwards
		}
	}
	if iterations > 0 {
		kernel.SumRows(a.cx, f.b, d.at.y)
		if a.l1.Prox(a.cx, a.cx, 0.5); a.options.NonNegative {
			positivePart(a.cx, 1, a.cx)
		}
		if vector.Normalize(a.cx) == 0 {
			return collapsed
		}
		vector.Copy(x, a.cx)
	}
	return end
}

// evaluate sets φ and its gradient at p.y, and fails if no variable passes the weight.
func (a *Analyzer) evaluate(p *point) bool {
	low, high := -a.l1.Weight()/2, a.l1.Weight()/2
	if a.options.NonNegative {
		low = math.Inf(-1)
	}
	norm := a.factor.panels.Pull(p.gradient, p.y, low, high)
	kernel.Combine(p.gradient, 1, p.y, -1, p.gradient)
	p.value = kernel.Dot(p.y, p.y)/2 - norm
	return norm > 0
}
