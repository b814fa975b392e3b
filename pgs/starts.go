package pgs

import (
	"math"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
)

// explore descends from each start in turn, and keeps the lowest end. The starts are
// the caller's, the default one with both signs if they differ, and then coordinate
// vectors. A spent budget gives errOver.
func (s *Solver) explore(start []float64) error {
	w := &s.walk
	left := max(w.options.Starts, 1) - 1
	if start != nil {
		err := s.from(s.begin(start), true)
		if err == nil && s.auto.newton.runs > 0 { // as after any start that is critical
			err = s.offEdge()
		}
		if err != nil || left == 0 {
			return err
		}
		left--
	}
	h := w.characterize()
	if err := s.defaultStart(h); err != nil {
		return err
	}
	if err := s.fromOrigin(h); err != nil || left == 0 {
		return err
	}
	order, err := s.scout.rank(w, left+1)
	for _, i := range order {
		if err != nil || left == 0 {
			break
		}
		if !math.IsInf(s.scout.scores[i], 1) {
			vector.Clear(s.origin)
			s.origin[i], left = 1, left-1
			err = s.fromOrigin(h)
			s.scout.exclude(w.x.x)
		}
	}
	return err
}

// from descends from the iterate, unless getting there failed, and keeps the end if it
// is the lowest. It returns nil if the solve may go on.
func (s *Solver) from(err error, given bool) error {
	w := &s.walk
	if err == nil {
		err = s.descend(given)
	}
	if err != errOver {
		return err
	}
	if !w.earlier.held || w.x.objective() < w.earlier.g+w.earlier.h-1e-12*w.x.size() {
		w.earlier.offer(w.x)
		s.residual = w.result.Residual
	}
	if w.result.Status != Converged {
		return errOver
	}
	return nil
}

// fromOrigin descends from s.origin and, if h tells them apart, from its opposite.
func (s *Solver) fromOrigin(h character) error {
	w, tried := &s.walk, false
	for _, sign := range [...]float64{1, -1} {
		if kernel.Scale(w.x.x, sign, s.origin); h.oneSided {
			if ok, err := w.admit(w.x); err != nil {
				return err
			} else if !ok && (tried || sign > 0) {
				continue
			}
		}
		if err := s.from(s.another(), false); err != nil || !h.oneSided {
			return err
		}
		if err := s.offEdge(); err != nil {
			return err
		}
		tried = true
	}
	return nil
}

// another makes w.x.x the iterate, if iterations are left.
func (s *Solver) another() error {
	w := &s.walk
	if w.result.Iterations >= w.options.MaxIter {
		w.x.g, w.result.Status = math.Inf(1), IterationLimit
		return errOver
	}
	return w.arrive()
}
