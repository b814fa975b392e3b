package spca

import (
	"errors"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/pgs"
	"github.com/proxystep/proxystep/spca/internal/columns"
)

// maxOuter is the most samples for which forming BBᵀ costs less than the
// products with BᵀB that it saves.
const maxOuter = 200

// An eigenFinder finds leading eigenvectors of covariances of any size.
type eigenFinder struct {
	extremal *linalg.Extremal // of the Analyzer's subject
	outer    square
	vector   []float64
}

// leading sets x to the leading unit eigenvector of c, to the residual tol. A
// constant variable gets an exact zero. With errStopped, x is the best so far, or zero.
func (a *Analyzer) leading(x []float64, c operator, tol float64) error {
	f := &a.eigen
	a.subject.operator = c
	g, wide := c.(*gram)
	if wide = wide && g.b.Rows < g.b.Cols && g.b.Rows <= maxOuter; wide {
		reshape(&f.outer.General, g.b.Rows, g.b.Rows)
		if a.subject.operator = &f.outer; !columns.Outer(f.outer.General, g.b, &a.budget) {
			vector.Clear(x)
			return errStopped
		}
	}
	vector.Resize(&f.vector, a.subject.Dim())
	f.extremal.Tol = tol
	_, err := f.extremal.Greatest(f.vector)
	switch {
	case err != nil && !errors.Is(err, linalg.ErrNoConvergence):
		return err
	case err != nil && a.stopped():
		err = errStopped
	case err != nil:
		err = nil
		a.note(pgs.IterationLimit)
	}
	switch {
	case wide:
		kernel.SumRows(x, g.b, f.vector)
	case err == nil:
		c.Apply(x, f.vector)
	default:
		vector.Copy(x, f.vector)
	}
	vector.Normalize(x)
	return err
}
