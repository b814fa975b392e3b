package pgs

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/proxystep/proxystep/internal/api"
	"github.com/proxystep/proxystep/internal/budget"
	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/prox"
)

// A Solver holds one problem and the workspace to solve it.
//
// It refers to its operator, cost and regulariser, and so follows their
// changes between solves. Even their size may change; a solve allocates only
// if that is the greatest so far.
type Solver struct {
	walk walk

	// The problem. Optional methods are sought once: asking in a solve could allocate.
	smooth   interface{ Dim() int }
	sized    interface{ Dim() int } // h, if it fits one length only
	form     *exactForm             // nil for a general cost
	refined  *refinedForm           // nil without rough products
	spectrum *spectrum              // nil for a general cost

	auto  auto
	paper paper

	n    int
	busy bool
}

// NewQuadratic returns a solver for xᵀAx + h(x). h may be nil. To maximise
// xᵀAx − h(x), pass [linalg.Negate] of a.
func NewQuadratic(a linalg.Operator, h prox.Regularizer, o Options) (*Solver, error) {
	if api.IsNil(a) {
		return nil, fmt.Errorf("pgs: %w: the operator is nil", ErrOption)
	}
	s := new(Solver)
	s.form = &exactForm{a, &s.walk.meter}
	if rough, sign, ok := offered[roughOperator](a); ok {
		s.refined = &refinedForm{exactForm: s.form, rough: rough, sign: sign}
	}
	s.smooth, s.walk.g, s.spectrum = a, s.form, newSpectrum(a, &s.walk.meter)
	return s.setUp(h, o)
}

// New returns a solver for g(x) + h(x). h may be nil.
func New(g Cost, h prox.Regularizer, o Options) (*Solver, error) {
	if api.IsNil(g) {
		return nil, errNilCost
	}
	s := &Solver{smooth: g}
	s.walk.g = &generalCost{cost: g, meter: &s.walk.meter}
	return s.setUp(h, o)
}

func (s *Solver) setUp(h prox.Regularizer, o Options) (*Solver, error) {
	if h == nil {
		h = none{}
	} else if api.IsNil(h) {
		return nil, fmt.Errorf("pgs: %w: the regulariser is a nil %T", ErrOption, h)
	}
	s.walk.h = h
	s.sized, _ = h.(interface{ Dim() int })
	if err := cmp.Or(s.SetOptions(o), s.fit()); err != nil {
		return nil, err
	}
	return s, nil
}

// fit checks the size of the problem, and fits the workspace to it.
func (s *Solver) fit() error {
	n := s.smooth.Dim()
	if n < 1 {
		return fmt.Errorf("pgs: %w: the problem has %d variables", linalg.ErrSize, n)
	}
	if h := s.sized; h != nil && h.Dim() != n {
		return fmt.Errorf("pgs: %w: the problem has %d variables, the regulariser %d", linalg.ErrSize, n, h.Dim())
	}
	if n == s.n {
		return nil
	}
	s.n = n
	s.walk.resize(n)
	s.auto.momentum.ahead.resize(n)
	s.auto.conjugate.p.resize(n)
	s.paper.momentum.ahead.resize(n)
	resize(n, &s.auto.conjugate.v, &s.paper.best.x)
	if s.refined != nil {
		resize(n, &s.refined.v)
	}
	return nil
}

// SetOptions replaces the options for later solves.
func (s *Solver) SetOptions(o Options) error {
	if err := o.check(); err != nil {
		return err
	}
	s.walk.options = o.withDefaults()
	return nil
}

// Solve minimises from start, which may have any nonzero length, and writes
// the answer to dst. For a warm start, pass the last answer as both. A nil
// start means the least eigenvector of A or, for a general cost, a vector of
// nearly equal entries. A solve never leaves a critical point, even a saddle, so
// with a regulariser [Auto] first disturbs the eigenvector by up to 1e-5.
//
// Where x and −x are the same solution, as for every quadratic, the entry of
// greatest magnitude is made positive. A spent budget is a [Status], not an
// error. On an error, dst is left as it was.
func (s *Solver) Solve(dst, start []float64) (Result, error) {
	return s.SolveContext(context.Background(), dst, start)
}

// SolveContext is [Solver.Solve] that also ends, with the best point so far,
// when ctx does. It takes one iteration at least.
func (s *Solver) SolveContext(ctx context.Context, dst, start []float64) (Result, error) {
	switch {
	case s.smooth == nil:
		return Result{}, fmt.Errorf("pgs: %w: the Solver was not made by New or NewQuadratic", ErrOption)
	case s.busy:
		return Result{}, fmt.Errorf("pgs: %w: the Solver is in the middle of another solve", ErrOption)
	}
	if err := s.fit(); err != nil {
		return Result{}, err
	}
	if len(dst) != s.n {
		return Result{}, fmt.Errorf("pgs: %w: dst has length %d, not %d", linalg.ErrSize, len(dst), s.n)
	}
	w := &s.walk
	s.busy, w.result, w.budget = true, Result{}, budget.New(ctx, w.options.Timeout)
	defer func() { s.busy, w.budget = false, budget.Budget{} }()

	err := s.begin(start)
	if err == nil {
		err = s.descend()
	}
	if err != nil {
		return Result{}, err
	}
	w.result.Objective = w.x.objective()
	if vector.Canonical(w.x.x) || w.g.even(w.x, w.z) {
		vector.Orient(w.x.x)
	}
	copy(dst, w.x.x)
	return w.result, nil
}

// descend runs the method from the iterate.
func (s *Solver) descend() error {
	w := &s.walk
	w.slack = 0
	switch {
	case w.options.Method != Auto:
		lipschitz, err := s.lipschitz()
		if err != nil {
			return err
		}
		return s.paper.run(w, lipschitz)
	case s.form == nil:
		return s.auto.run(w, nil)
	case s.refined == nil || s.n < leastRough:
		return s.auto.run(w, s.form)
	}
	w.g, s.refined.left, s.refined.drift = s.refined, maxRefreshes, 0
	defer func() { w.g = s.form }()
	if err := s.auto.run(w, s.refined); err != nil {
		return err
	}
	return s.refined.finish(w.x)
}

// begin sets the iterate to the start.
func (s *Solver) begin(start []float64) error {
	w, x := &s.walk, s.walk.x
	switch {
	case start == nil:
		if err := s.defaultStart(x.x); err != nil {
			return err
		}
	case len(start) != s.n:
		return fmt.Errorf("pgs: %w: the start has length %d, not %d", linalg.ErrSize, len(start), s.n)
	default:
		copy(x.x, start)
	}
	if err := normalize(x.x); err != nil {
		return err
	}
	if x.h = w.h.Value(x.x); !vector.Finite(x.h) {
		return errRegularizer
	}
	return w.g.evaluate(x)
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

// none is the regulariser h = 0.
type none struct{}

func (none) Value([]float64) float64 { return 0 }

func (none) Prox(dst, x []float64, _ float64) float64 {
	copy(dst, x)
	return 0
}
