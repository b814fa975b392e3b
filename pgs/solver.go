package pgs

import (
	"context"
	"fmt"
	"math"

	"github.com/proxystep/proxystep/internal/api"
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
	a       linalg.Operator // g is xᵀAx, or else
	cost    Cost
	h       prox.Regularizer
	options Options

	// a and h again, if they have these methods. Asking in a solve could allocate.
	roughA roughOperator
	sized  interface{ Dim() int }

	extremal *linalg.Extremal
	points   [3]point
	extra    []float64 // the paper's methods: the best point; Auto: the last v
	noise    float64   // the rounding error of a unit vector

	// The state of the solve under way.
	x, z   *point // the iterate, and the last trial
	step   step
	rough  refinement
	budget budget
	result Result
}

// NewQuadratic returns a solver for xᵀAx + h(x). h may be nil. To maximise
// xᵀAx − h(x), pass [linalg.Negate] of a.
func NewQuadratic(a linalg.Operator, h prox.Regularizer, o Options) (*Solver, error) {
	if api.IsNil(a) {
		return nil, fmt.Errorf("pgs: %w: the operator is nil", ErrOption)
	}
	s := &Solver{a: a, h: h}
	if err := s.setUp(o); err != nil {
		return nil, err
	}
	s.extremal = linalg.NewExtremal(a)
	s.extremal.Stop = s.stopEigen
	return s, nil
}

// New returns a solver for g(x) + h(x). h may be nil.
func New(g Cost, h prox.Regularizer, o Options) (*Solver, error) {
	if api.IsNil(g) {
		return nil, errNilCost
	}
	s := &Solver{cost: g, h: h}
	if err := s.setUp(o); err != nil {
		return nil, err
	}
	return s, nil
}

func (s *Solver) setUp(o Options) error {
	if s.h == nil {
		s.h = none{}
	} else if api.IsNil(s.h) {
		return fmt.Errorf("pgs: %w: the regulariser is a nil %T", ErrOption, s.h)
	}
	s.roughA = roughForm(s.a)
	s.sized, _ = s.h.(interface{ Dim() int })
	if err := s.SetOptions(o); err != nil {
		return err
	}
	return s.fit()
}

// fit checks the size of the problem, and fits the workspace to it.
func (s *Solver) fit() error {
	var n int
	if s.cost != nil {
		n = s.cost.Dim()
	} else {
		n = s.a.Dim()
	}
	if n < 1 {
		return fmt.Errorf("pgs: %w: the problem has %d variables", linalg.ErrSize, n)
	}
	if h := s.sized; h != nil && h.Dim() != n {
		return fmt.Errorf("pgs: %w: the problem has %d variables, the regulariser %d", linalg.ErrSize, n, h.Dim())
	}
	if n != len(s.extra) {
		for i := range s.points {
			s.points[i].resize(n)
		}
		vector.Resize(&s.extra, n)
		s.noise = 0x1p-52 * (32 + math.Sqrt(float64(n)))
	}
	return nil
}

// SetOptions replaces the options for later solves.
func (s *Solver) SetOptions(o Options) error {
	if err := o.check(); err != nil {
		return err
	}
	s.options = o.withDefaults()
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
	case s.h == nil:
		return Result{}, fmt.Errorf("pgs: %w: the Solver was not made by New or NewQuadratic", ErrOption)
	case s.budget.ctx != nil:
		return Result{}, fmt.Errorf("pgs: %w: the Solver is in the middle of another solve", ErrOption)
	}
	if err := s.fit(); err != nil {
		return Result{}, err
	}
	if len(dst) != len(s.extra) {
		return Result{}, fmt.Errorf("pgs: %w: dst has length %d, not %d", linalg.ErrSize, len(dst), len(s.extra))
	}
	s.result, s.x, s.z = Result{}, &s.points[0], &s.points[1]
	s.rough = refinement{}
	s.budget.open(ctx, s.options.Timeout)
	defer s.budget.close()

	err := s.begin(start)
	if err == nil && s.options.Method == Auto {
		err = s.auto()
	} else if err == nil {
		err = s.paper()
	}
	if err == nil {
		err = s.endRough()
	}
	if err != nil {
		return Result{}, err
	}
	s.result.Objective = s.x.objective()
	s.orient(s.x, s.z)
	copy(dst, s.x.x)
	return s.result, nil
}

// begin sets the iterate to the start.
func (s *Solver) begin(start []float64) error {
	x := s.x
	switch {
	case start == nil:
		if err := s.defaultStart(x.x); err != nil {
			return err
		}
	case len(start) != len(x.x):
		return fmt.Errorf("pgs: %w: the start has length %d, not %d", linalg.ErrSize, len(start), len(x.x))
	default:
		copy(x.x, start)
	}
	if err := normalize(x.x); err != nil {
		return err
	}
	if x.h = s.h.Value(x.x); !vector.Finite(x.h) {
		return errRegularizer
	}
	return s.evaluate(x)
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
