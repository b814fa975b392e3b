package spca

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/pgs"
	"github.com/proxystep/proxystep/prox"
)

// A constraint keeps a component orthogonal to the earlier ones.
type constraint struct {
	earlier [][]float64
	h       *prox.Orthogonal
	solver  *pgs.Solver
	room    int // for vectors, in h

	// The rows of basis span what the earlier loadings have on a support, and are
	// orthonormal. Those of whole are the same combinations over all variables.
	basis, whole blas64.General
	// open is zero for a variable that could join the support only together with
	// another, being alone in some earlier component, and is otherwise one.
	open      []float64
	projected projected
}

// negligible is the greatest product of loadings that count as orthogonal.
const negligible = 1e-12

// disjoint reports whether components are orthogonal by sharing no variable.
func (a *Analyzer) disjoint() bool { return a.options.Orthogonal && a.options.NonNegative }

// constrained reports whether the next component needs a.constraint.
func (a *Analyzer) constrained() bool { return a.options.Orthogonal && !a.disjoint() && a.found > 0 }

// used reports whether any of the first few components has variable j.
func (a *Analyzer) used(j, few int) bool {
	return slices.ContainsFunc(a.result.Loadings[:few], func(x []float64) bool { return x[j] != 0 })
}

// constrain readies a.constraint for the next component, if that needs it.
func (a *Analyzer) constrain() (err error) {
	if !a.constrained() {
		return nil
	}
	c, all := &a.constraint, a.result.Loadings
	if c.earlier = all[:a.found]; c.solver == nil || c.h.Dim() != len(a.x) || c.room < len(all)-1 {
		c.solver, c.room = nil, len(all)-1
		if c.h, err = prox.NewOrthogonal(slices.Repeat(all[:1], c.room), a.l1); err != nil {
			return err
		}
		a.subject.operator = a.whole
		if c.solver, err = a.newSolver(c.h); err != nil {
			return err
		}
	}
	vector.Resize(&c.open, len(a.x))
	return c.h.SetVectors(c.earlier)
}

// admit fits the basis to a support, and returns that without the variables that
// orthogonality holds at zero.
func (c *constraint) admit(support []int) []int {
	c.span(support)
	kept := support[:0]
	for at, j := range support {
		free := 1.0
		for l := range c.basis.Rows {
			free -= row(c.basis, l)[at] * row(c.basis, l)[at]
		}
		if free > negligible {
			kept = append(kept, j)
		}
	}
	if len(kept) < len(support) {
		c.span(kept)
	}
	return kept
}

// span sets basis, whole and open, by Gram–Schmidt.
func (c *constraint) span(support []int) {
	reshape(&c.basis, len(c.earlier), len(support))
	reshape(&c.whole, len(c.earlier), len(c.open))
	for j := range c.open {
		c.open[j] = 1
	}
	rank := 0
	for _, x := range c.earlier {
		q, v := row(c.basis, rank), row(c.whole, rank)
		gather(q, x, support)
		vector.Copy(v, x)
		for l := range 2 * rank { // twice over, to undo cancellation
			if along := kernel.Dot(q, row(c.basis, l%rank)); along != 0 {
				kernel.Axpy(q, -along, row(c.basis, l%rank))
				kernel.Axpy(v, -along, row(c.whole, l%rank))
			}
		}
		if length := vector.Normalize(q); length > negligible {
			kernel.Scale(v, 1/length, v)
			rank++
			continue
		}
		for j, entry := range v {
			if math.Abs(entry) > negligible {
				c.open[j] = 0
			}
		}
	}
	c.basis.Rows = rank
}

// reduce turns the gradient Cx into that of the Lagrangian, for an x on the support
// that was admitted last, and clears it where a variable cannot join.
func (c *constraint) reduce(gradient []float64, support []int) {
	for l := range c.basis.Rows {
		multiplier := 0.0
		for at, j := range support {
			multiplier += row(c.basis, l)[at] * gradient[j]
		}
		kernel.Axpy(gradient, -multiplier, row(c.whole, l))
	}
	for j, open := range c.open {
		gradient[j] *= open
	}
}

// keepApart clears x at the variables of each earlier component that lacks variable j.
func (c *constraint) keepApart(x []float64, j int) {
	for _, earlier := range c.earlier {
		for i := 0; i < len(x) && earlier[j] == 0; i++ {
			if earlier[i] != 0 {
				x[i] = 0
			}
		}
	}
}

// project returns PCP, for the covariance C of the support that was admitted last.
func (c *constraint) project(part operator) operator {
	if c.basis.Rows == 0 {
		return part
	}
	p := &c.projected
	p.part, p.basis = part, c.basis
	resizeAll(part.Dim(), &p.inside, &p.outside)
	return p
}

// A projected is PCP, where P removes the span of the rows of basis.
type projected struct {
	part            operator
	basis           blas64.General
	inside, outside []float64
}

func (p *projected) Dim() int  { return p.basis.Cols }
func (p *projected) size() int { return p.part.size() + 2*p.basis.Rows*p.basis.Cols }

func (p *projected) Apply(dst, x []float64) {
	kernel.Gram(p.outside, p.basis, x)
	kernel.Combine(p.inside, 1, x, -1, p.outside)
	p.part.Apply(dst, p.inside)
	kernel.Gram(p.outside, p.basis, dst)
	kernel.Axpy(dst, -1, p.outside)
}
