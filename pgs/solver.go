package pgs

import (
	"cmp"
	"context"
	"fmt"

	"github.com/proxystep/proxystep/internal/api"
	"github.com/proxystep/proxystep/internal/budget"
	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/pgs/internal/tangent"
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
	smooth  interface{ Dim() int }
	sized   interface{ Dim() int } // h, if it fits one length only
	cone    cone                   // of h
	general *generalCost           // or else:
	form    *exactForm
	refined *refinedForm // nil without rough products
	eigen   *eigen

	auto  auto
	paper paper
	scout scout

	origin   []float64 // the default start
	residual float64   // of the lowest end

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
	s.smooth, s.walk.g, s.eigen = a, s.form, newEigen(a, &s.walk.meter)
	return s.setUp(storageOf(a), h, o)
}

// New returns a solver for g(x) + h(x). h may be nil.
func New(g Cost, h prox.Regularizer, o Options) (*Solver, error) {
	if api.IsNil(g) {
		return nil, errNilCost
	}
	s := &Solver{smooth: g}
	s.general = &generalCost{cost: g, meter: &s.walk.meter}
	s.walk.g = s.general
	return s.setUp(tangent.Storage{Varies: true}, h, o)
}

func (s *Solver) setUp(storage tangent.Storage, h prox.Regularizer, o Options) (*Solver, error) {
	if h == nil {
		h = none{}
	} else if api.IsNil(h) {
		return nil, fmt.Errorf("pgs: %w: the regulariser is a nil %T", ErrOption, h)
	}
	s.walk.h, s.cone.h = h, h
	n := &s.auto.newton
	n.system, n.weight = tangent.New(hessian{&s.walk, &n.lagrangian}, storage, &s.walk.budget), 1
	s.auto.pace.system, s.paper.momentum = n.system, &s.auto.momentum
	s.scout.diagonal, s.scout.sign = storage.Diagonal, storage.Sign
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
	resize(n, &s.auto.conjugate.v, &s.paper.best.x, &s.origin)
	s.scout.resize(n)
	s.auto.newton.resize(n, s.cone.h)
	s.walk.cost = s.auto.newton.system.ProductCost(unknownCost)
	if s.general != nil {
		s.general.near.resize(n)
	}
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
// nearly equal entries; if h tells it from its opposite, both are tried. A start
// outside the cone of h is projected on it. [Auto] leaves a start that is a saddle
// or a maximum; the paper's methods stay there.
//
// Where x and −x are the same solution, the entry of greatest magnitude is made
// positive. A spent budget is a [Status], not an error. On an error, dst is left
// as it was.
func (s *Solver) Solve(dst, start []float64) (Result, error) {
	return s.SolveContext(context.Background(), dst, start)
}

// SolveContext is [Solver.Solve] that also ends, with the best point so far,
// when ctx does or its deadline passes. A first iteration that this cuts short
// still counts.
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
	w.start(ctx)
	s.busy, s.residual, w.step, w.earlier.held = true, 1, step{}, false
	defer func() { s.busy, w.budget = false, budget.Budget{} }()

	if err := s.explore(start); err != nil && err != errOver {
		return Result{}, err
	}
	if w.earlier.held {
		w.earlier.restore(w.x)
	}
	if w.result.Iterations == 0 {
		w.count()
	}
	w.result.Objective, w.result.Residual = w.x.objective(), s.residual
	w.orient()
	vector.Copy(dst, w.x.x)
	return w.result, nil
}

// descend runs the method from the iterate. It returns errOver if all went well.
func (s *Solver) descend(given bool) error {
	w := &s.walk
	w.slack, w.nudge = 0, false
	switch o := &w.options; {
	case o.Method != Auto && o.Step.searched():
		return s.paper.run(w, 0)
	case o.Method != Auto && (o.Lipschitz > 0 || s.eigen == nil):
		return s.paper.run(w, o.Lipschitz)
	case o.Method != Auto:
		norm, err := s.eigen.norm(w.z.x)
		if err != nil {
			return err
		}
		return s.paper.run(w, 2*norm)
	case s.general != nil:
		return s.auto.run(w, nil, given)
	case s.refined == nil || s.n < leastRough:
		return s.auto.run(w, s.form, given)
	}
	w.g, s.refined.left, s.refined.drift = s.refined, maxRefreshes, 0
	defer func() { w.g = s.form }()
	err := s.auto.run(w, s.refined, given)
	if err == errOver {
		return cmp.Or(s.refined.finish(w), err)
	}
	return err
}
