package pgs

import (
	"cmp"
	"fmt"
	"math"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/linalg"
)

// With a regulariser the eigenvector is only a start, and gets a loose
// tolerance and a bounded effort. Without one it is the answer.
const (
	startTol        = 1e-5
	loosestStart    = 1e-3
	startIterations = 2000
)

// begin sets the iterate to a caller's start.
func (s *Solver) begin(start []float64) error {
	if len(start) != s.n {
		return fmt.Errorf("pgs: %w: the start has length %d, not %d", linalg.ErrSize, len(start), s.n)
	}
	w := &s.walk
	w.trusted = false
	vector.Copy(w.x.x, start)
	if err := normalize(w.x.x); err != nil {
		return err
	}
	return w.arrive()
}

// arrive makes the unit vector w.x.x the iterate. The first of a solve is evaluated
// whatever the budget, so that there is an answer.
func (w *walk) arrive() error {
	if err := w.admitAny(w.x); err != nil {
		return err
	}
	w.closing = !w.earlier.held
	w.x.g = math.Inf(1)
	return w.g.evaluate(w.x)
}

// normalize puts a caller's vector on the sphere.
func normalize(x []float64) error {
	switch norm := vector.Normalize(x); {
	case norm == 0:
		return fmt.Errorf("pgs: %w", ErrZeroStart)
	case math.IsNaN(norm):
		return fmt.Errorf("pgs: %w: the start has a NaN or an infinity", linalg.ErrNotFinite)
	}
	return nil
}

// defaultStart sets s.origin to the start that Solve describes.
//
// A start that shares a symmetry of the problem passes it on to every iterate, and
// so can end at a saddle or a maximum. A little of an arbitrary vector breaks it.
func (s *Solver) defaultStart(h character) error {
	w, x := &s.walk, s.origin
	kernel.Scale(x, 0.1, w.arbitrary)
	if s.eigen == nil {
		for i := range x {
			x[i] += 1 / math.Sqrt(float64(s.n))
		}
		return normalize(x)
	}
	least, err := s.leastOfForm(h)
	if err != nil || math.IsNaN(least) {
		return cmp.Or(err, normalize(x))
	}
	if w.cost >= briefCost && !w.earlier.held && w.budget.Spend(0) {
		// g is known here, so the solve can end without another product.
		if value := w.h.Value(x); vector.Finite(value) {
			vector.Copy(w.x.x, x)
			w.x.g, w.x.h, w.result.Status = least, value, Status(w.budget.Seen())
			return errOver
		}
	}
	if h.size > 0 && w.options.Method == Auto { // far less than h itself will move x
		kernel.Axpy(x, min(startTol, 0.01*h.size/math.Abs(least)), w.arbitrary)
	}
	return normalize(x)
}

// leastOfForm sets s.origin to the least eigenvector of A, within the subspace that h
// allows if there is one, and returns its value, or NaN if there was no work to spare.
func (s *Solver) leastOfForm(h character) (least float64, err error) {
	w, x := &s.walk, s.origin
	tol, iterations := min(max(startTol, w.options.Tol), loosestStart), startIterations
	if h.confined && !h.oneSided {
		return s.leastInCone(tol)
	}
	if h.size == 0 && !h.confined {
		tol, iterations = min(max(1e-10, w.options.Tol/100), startTol), math.MaxInt
	}
	steps, factored := s.auto.newton.system.Cost(s.n)
	if factored = factored && w.options.Method == Auto && s.n > directUpTo; factored {
		iterations = min(iterations, int(newtonSteps*steps))
	}
	least, converged, err := s.eigen.find(x, false, tol, iterations)
	if err == nil && !converged && factored && h.size > 0 && !h.confined && !w.budget.Spend(0) {
		return s.leastInCone(tol) // which has Newton steps
	}
	w.trusted = converged && h.size == 0 && !h.confined
	return least, err
}

// leastInCone takes s.origin to the least g in the cone of h, by a solve of its own
// that only the work counts.
func (s *Solver) leastInCone(tol float64) (least float64, err error) {
	w := &s.walk
	options, result, most := w.options, w.result, w.allowance()
	if most < 2 {
		return math.NaN(), nil
	}
	w.options = Options{Tol: tol, MaxIter: math.MaxInt, MaxWork: result.Work + most}
	w.h, s.auto.newton.weight = &s.cone, 0
	defer func() {
		result.Work = w.result.Work
		w.options, w.result, w.h, s.auto.newton.weight = options, result, s.cone.h, 1
	}()
	if err = s.begin(s.origin); err == nil {
		err = s.descend(false)
	}
	if err != errOver {
		return 0, err
	}
	vector.Copy(s.origin, w.x.x)
	return w.x.g, nil
}
