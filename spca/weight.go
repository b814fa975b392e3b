package spca

import (
	"math"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/pgs"
)

// withWeight sets x to a minimum of −xᵀCx + W·‖x‖₁ from the start, and returns its
// variance, or NaN.
func (a *Analyzer) withWeight(x []float64) (variance float64, err error) {
	w, objective := a.l1.Weight(), math.Inf(1)
	for _, sign := range signs {
		if !a.signedStart(a.x, sign) {
			continue
		}
		found, err := a.descend(a.x)
		if err == errStopped && !math.IsInf(objective, 1) {
			break
		} else if found < objective || err != nil {
			objective = found
			vector.Copy(x, a.x)
		}
		if err != nil {
			return 0, err
		}
	}
	variance = a.varianceAt(x, objective)

	// Under a great weight every single variable is a local minimum, and the
	// descent need not end at the best of them.
	if peak := vector.MaxAbs(a.variances); objective < (w-peak)-1e-9*(w+peak) || a.stopped() && !math.IsInf(objective, 1) {
		return variance, nil
	}
	best := a.bestVariable(a.start, a.found)
	if !math.IsInf(objective, 1) {
		if math.IsNaN(variance) {
			variance = a.c.image(a.cx, x)
		}
		if variance-a.variances[best] >= w*(kernel.Asum(x)-1) || a.constrained() && a.used(best, a.found) {
			return variance, nil
		}
	}
	scatter(x, one[:], []int{best})
	objective, err = a.solve(x, a.whole, a.options.solver())
	return a.varianceAt(x, objective), err
}

// varianceAt returns xᵀCx from the objective, or NaN where the weight hides it.
func (a *Analyzer) varianceAt(x []float64, objective float64) float64 {
	if h := a.l1.Value(x); h < 100*(h-objective) {
		return h - objective
	}
	return math.NaN()
}

// descend is solve on the whole covariance, by way of the dual if that pays.
func (a *Analyzer) descend(x []float64) (objective float64, err error) {
	o := a.options.solver()
	if a.dualPays() {
		a.approach(x, &o)
	}
	return a.solve(x, a.whole, o)
}

// solve moves x to a minimum of −xᵀCx + W·‖x‖₁ under the constraints, for the
// weight in a.l1, and returns that value.
func (a *Analyzer) solve(x []float64, c operator, o pgs.Options) (objective float64, err error) {
	solver := a.solver
	if a.subject.operator = c; a.constrained() {
		solver = a.constraint.solver
	}
	if o.Timeout = a.timeLeft(); a.stopped() {
		return 0, errStopped
	} else if err := solver.SetOptions(o); err != nil {
		return 0, err
	}
	result, err := solver.SolveContext(a.ctx, x, x)
	a.result.Iterations += result.Iterations
	a.note(result.Status)
	if a.options.NonNegative && a.l1.Weight() == 0 {
		for j, v := range x {
			if v <= faint {
				x[j] = 0
			}
		}
		vector.Normalize(x)
	}
	return result.Objective, err
}

// faint is the greatest non-negative loading that counts as zero. With no weight,
// that of an uncorrelated variable fades but never vanishes, and would keep it from
// later components. Its loss changes the variance in the twelfth digit.
const faint = 1e-6
