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
	extremal *linalg.Extremal
	subject  covariance // what extremal works on; it shares another's storage
	outer    covariance
	vector   []float64
}

// leading sets x to the leading unit eigenvector of c, to the residual tol. A
// constant variable gets an exact zero.
func (a *Analyzer) leading(x []float64, c *covariance, tol float64) error {
	f := &a.eigen
	f.subject = *c
	wide := c.factored && c.Rows < c.Cols && c.Rows <= maxOuter
	if wide {
		f.outer.resize(c.Rows, c.Rows, false)
		columns.Outer(f.outer.General, c.General)
		f.subject = f.outer
	}
	vector.Resize(&f.vector, f.subject.Cols)
	f.extremal.Tol = tol
	if _, err := f.extremal.Greatest(f.vector); errors.Is(err, linalg.ErrNoConvergence) {
		if !a.stopped() {
			a.note(pgs.IterationLimit)
		}
	} else if err != nil {
		return err
	}
	if wide {
		kernel.SumRows(x, c.General, f.vector)
	} else {
		c.Apply(x, f.vector)
	}
	vector.Normalize(x)
	return nil
}
