package spca

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/proxystep/proxystep/internal/api"
	"github.com/proxystep/proxystep/internal/budget"
	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/pgs"
	"github.com/proxystep/proxystep/prox"
)

// An Analyzer holds the workspace of a sparse PCA. It allocates only when the
// data are larger than any before, and serves one goroutine at a time.
type Analyzer struct {
	options Options
	l1      *prox.L1
	solver  *pgs.Solver
	eigen   eigenFinder
	search  search

	// The state of the fit under way.
	ctx       context.Context
	c         covariance // deflated by the components so far
	variances []float64  // its diagonal
	floors    []float64  // the variances that would be rounding error alone
	x, cx     []float64  // scratch
	loadings  []float64
	result    Result
}

// New returns an Analyzer.
func New(o Options) (*Analyzer, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	o.Components = max(o.Components, 1)
	a := &Analyzer{options: o}
	a.c.resize(1, 1, false)
	a.eigen.extremal = linalg.NewExtremal(&a.eigen.subject)
	a.eigen.extremal.Stop = func(int) bool { return a.stopped() }
	var err error
	if a.l1, err = prox.NewL1(o.L1); err != nil {
		return nil, fmt.Errorf("spca: %w: %w", pgs.ErrOption, err)
	}
	if a.solver, err = pgs.NewQuadratic(linalg.Negate(&a.c), a.l1, o.solver()); err != nil {
		return nil, err
	}
	return a, nil
}

// Fit finds the components of data, which has a sample in each row or, with
// [Options].Covariance, is C. Samples are centred, and C divides by one less
// than their number. data is only read.
//
// start[k], if there is one, takes the place of the leading eigenvector as the
// start of sparse component k. For a warm start, pass the last Loadings.
func (a *Analyzer) Fit(data mat.Matrix, start [][]float64) (Result, error) {
	return a.FitContext(context.Background(), data, start)
}

// FitContext is [Analyzer.Fit] that also ends when ctx does, with the best
// components so far.
func (a *Analyzer) FitContext(ctx context.Context, data mat.Matrix, start [][]float64) (Result, error) {
	if err := a.load(data); err != nil {
		return Result{}, err
	}
	a.ctx = ctx
	defer func() { a.ctx = nil }()
	r := &a.result
	for k, x := range r.Loadings {
		if k > 0 {
			a.deflate(r.Loadings[k-1])
		}
		if slices.Max(a.variances) < 1e-290 {
			return Result{}, errNoVariance(k, len(r.Loadings))
		}
		var from []float64
		if k < len(start) {
			from = start[k]
		}
		if err := a.component(x, from); err != nil {
			return Result{}, err
		}
		vector.Orient(x)
		r.Explained[k], r.Weights[k] = a.variance(x), a.l1.Weight()
		r.Objective += a.options.L1*kernel.Asum(x) - r.Explained[k]
	}
	return *r, nil
}

func errNoVariance(found, wanted int) error {
	if found == 0 {
		return fmt.Errorf("spca: %w: every variable is constant, or too small to square", ErrNoVariance)
	}
	return fmt.Errorf("spca: %w: the data have rank %d, too low for %d components", ErrNoVariance, found, wanted)
}

// load checks the data, fits the workspace to it and sets the covariance.
func (a *Analyzer) load(data mat.Matrix) (err error) {
	var m, n int
	if !api.IsNil(data) {
		m, n = data.Dims()
	}
	o := a.options
	switch {
	case a.solver == nil:
		return fmt.Errorf("spca: %w: the Analyzer was not made by New", pgs.ErrOption)
	case m < 1 || n < 1:
		return errEmpty
	case o.Covariance && m != n:
		return fmt.Errorf("spca: %w: the covariance is %dx%d, not square", linalg.ErrSize, m, n)
	case !o.Covariance && m < 2:
		return fmt.Errorf("spca: %w: one sample has no variance; give a sample in each row", linalg.ErrSize)
	case o.Components > n:
		return fmt.Errorf("spca: %w: %d components of %d variables", linalg.ErrSize, o.Components, n)
	case o.Nonzeros > n:
		return fmt.Errorf("spca: %w: %d nonzeros among %d variables", linalg.ErrSize, o.Nonzeros, n)
	}

	r := &a.result
	a.c.resize(m, n, !o.Covariance)
	resizeAll(n, &a.variances, &a.floors, &a.x, &a.cx, &r.Means, &r.Scales)
	resizeAll(o.Components, &r.Explained, &r.Weights)
	vector.Resize(&a.loadings, o.Components*n)
	r.Loadings = r.Loadings[:0]
	for k := range o.Components {
		r.Loadings = append(r.Loadings, a.loadings[k*n:(k+1)*n:(k+1)*n])
	}

	// A factor keeps twice the digits of a variance that is nearly explained.
	noise := 1e-22
	if o.Covariance {
		noise, err = 1e-13, a.loadCovariance(data)
	} else {
		err = a.loadSamples(data)
	}
	kernel.Scale(a.floors, noise, a.variances)
	r.Total, r.Objective, r.Status, r.Iterations = kernel.Asum(a.variances), 0, pgs.Converged, 0
	if err == nil && !(r.Total < 1e300) {
		return errOverflow
	}
	return err
}

func resizeAll(n int, vectors ...*[]float64) {
	for _, v := range vectors {
		vector.Resize(v, n)
	}
}

// variance returns xᵀCx, and leaves Cx in a.cx.
func (a *Analyzer) variance(x []float64) float64 {
	a.c.Apply(a.cx, x)
	return kernel.Dot(x, a.cx)
}

// deflate removes the component x, whose variance was the last taken, and then
// the variables that are fully explained.
func (a *Analyzer) deflate(x []float64) {
	a.c.deflate(a.variances, x, a.cx)
	for j, v := range a.variances {
		if v <= a.floors[j] {
			a.variances[j] = 0
			a.c.drop(j)
		}
	}
}

// note records the first status that is not Converged.
func (a *Analyzer) note(s pgs.Status) {
	if a.result.Status == pgs.Converged {
		a.result.Status = s
	}
}

// stopped reports whether the context has ended, and notes it if so.
func (a *Analyzer) stopped() bool {
	s := budget.Status(a.ctx, pgs.Converged)
	a.note(s)
	return s != pgs.Converged
}
