package spca

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/pgs"
)

// The residuals of an eigenvector that is an answer, and of any vector that is
// only a start.
const (
	answerTol = 1e-12
	startTol  = 1e-4
)

// component sets x to the first component of the deflated covariance, and
// leaves its weight in a.l1. start may be nil, or x.
func (a *Analyzer) component(x, start []float64) error {
	o := a.options
	if err := a.l1.SetWeight(o.L1); err != nil {
		return err
	}
	switch {
	case start != nil && len(start) != len(x):
		return fmt.Errorf("spca: %w: a start has length %d, for %d variables", linalg.ErrSize, len(start), len(x))
	case o.L1 == 0 && (o.Nonzeros == 0 || o.Nonzeros == len(x)):
		return a.leading(x, &a.c, answerTol)
	case start == nil:
		if err := a.leading(x, &a.c, startTol); err != nil {
			return err
		}
		// A start that shares a symmetry of C could end at a saddle.
		vector.Arbitrary(a.x)
		for j, v := range a.x {
			x[j] += startTol * v * x[j] * math.Sqrt(float64(len(x)))
		}
	default:
		copy(x, start)
		if norm := vector.Normalize(x); norm == 0 {
			return fmt.Errorf("spca: %w", pgs.ErrZeroStart)
		} else if math.IsNaN(norm) {
			return fmt.Errorf("spca: %w: a start has a NaN or an infinity", linalg.ErrNotFinite)
		}
	}
	if o.Nonzeros > 0 {
		return a.withNonzeros(x)
	}

	// Under a great weight every single variable is a local minimum, and the
	// descent need not end at the best of them.
	objective, err := a.solve(x, x, o.solver())
	best := floats.MaxIdx(a.variances)
	if err != nil || objective < (o.L1-a.variances[best])-1e-9*(o.L1+a.variances[best]) {
		return err
	}
	if a.variance(x)-a.variances[best] >= o.L1*(kernel.Asum(x)-1) {
		return nil
	}
	clear(x)
	x[best] = 1
	_, err = a.solve(x, x, o.solver())
	return err
}

// solve minimises −xᵀCx + W·‖x‖₁ for the weight in a.l1, and returns that value.
func (a *Analyzer) solve(dst, start []float64, o pgs.Options) (float64, error) {
	if err := a.solver.SetOptions(o); err != nil {
		return 0, err
	}
	result, err := a.solver.SolveContext(a.ctx, dst, start)
	a.result.Iterations += result.Iterations
	a.note(result.Status)
	return result.Objective, err
}
