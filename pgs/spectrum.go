package pgs

import (
	"errors"
	"fmt"
	"math"

	"github.com/proxystep/proxystep/internal/budget"
	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/linalg"
)

// With a regulariser the eigenvector is only a start, and gets a loose
// tolerance and a bounded effort. Without one it is the answer.
const (
	startTol        = 1e-5
	startIterations = 2000
)

// A spectrum finds the ends of the spectrum of A.
type spectrum struct{ *linalg.Extremal }

func newSpectrum(a linalg.Operator, m *meter) *spectrum {
	e := linalg.NewExtremal(a)
	e.Stop = func(iterations int) bool {
		return e.Tol == startTol && iterations >= startIterations || m.budget.Check() != budget.None
	}
	return &spectrum{e}
}

// defaultStart sets x to the start that Solve describes. It overwrites s.walk.z.
//
// A start that shares a symmetry of the problem passes it on to every iterate, and
// so can end at a saddle or a maximum. A little of an arbitrary vector breaks it.
func (s *Solver) defaultStart(x []float64) error {
	arbitrary := s.walk.z.x
	vector.Arbitrary(arbitrary)
	if s.spectrum == nil {
		for i, v := range arbitrary {
			x[i] = 1/math.Sqrt(float64(len(x))) + 0.1*v
		}
		return nil
	}
	h := s.walk.h.Value(arbitrary) // zero only if h is zero everywhere
	s.spectrum.Tol = 0
	if h > 0 {
		s.spectrum.Tol = startTol
	}
	least, err := bestEffort(s.spectrum.Least(x))
	if h > 0 && s.walk.options.Method == Auto { // far less than h itself will move x
		kernel.Axpy(x, min(startTol, 0.01*h/math.Abs(least)), arbitrary)
	}
	return err
}

// lipschitz returns L, or zero if it is not known. It overwrites s.walk.z.
func (s *Solver) lipschitz() (float64, error) {
	if s.walk.options.Step.searched() {
		return 0, nil
	}
	if s.walk.options.Lipschitz > 0 || s.spectrum == nil {
		return s.walk.options.Lipschitz, nil
	}
	s.spectrum.Tol = startTol
	least, err := bestEffort(s.spectrum.Least(s.walk.z.x))
	if err != nil {
		return 0, err
	}
	greatest, err := bestEffort(s.spectrum.Greatest(s.walk.z.x))
	return 2 * max(math.Abs(least), math.Abs(greatest)), err
}

// bestEffort accepts an eigenpair that has not converged.
func bestEffort(value float64, err error) (float64, error) {
	if err != nil && !errors.Is(err, linalg.ErrNoConvergence) {
		return 0, fmt.Errorf("pgs: %w", err)
	}
	return value, nil
}
