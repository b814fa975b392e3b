package spca

import (
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/spca/internal/columns"
)

// An implicit is the covariance DAD − UᵀU, for an operator A that is left as it
// is. The diagonal D standardises or drops variables. U has a row for each
// component so far and, if A is of sparse samples, one that centres them.
type implicit struct {
	base    linalg.Operator
	values  int // that a product with base reads
	factors []float64
	scaled  bool // whether any factor is not one
	terms   blas64.General

	unit, in, out, zeros []float64
	small                square
	thin                 restricted
}

// reset makes c the given operator, with room for so many terms.
func (c *implicit) reset(base linalg.Operator, values, terms int) {
	n := base.Dim()
	c.base, c.values, c.scaled = base, values, false
	resizeAll(n, &c.factors, &c.unit, &c.in, &c.out, &c.zeros)
	for j := range c.factors {
		c.factors[j] = 1
	}
	reshape(&c.terms, terms, n)
	c.terms.Rows = 0
}

func (c *implicit) Dim() int  { return len(c.factors) }
func (c *implicit) size() int { return c.values + (c.terms.Rows+4)*c.Dim() }

func (c *implicit) Apply(dst, x []float64) {
	c.base.Apply(dst, c.scale(c.in, x))
	c.adjust(dst, x)
}

func (c *implicit) image(dst, x []float64) float64 {
	c.Apply(dst, x)
	return kernel.Dot(x, dst)
}

// applyWithin is [linalg.Dense.ApplyWithin].
func (c *implicit) applyWithin(dst, x []float64, tol float64) float64 {
	dense, ok := c.base.(*linalg.Dense)
	if !ok || c.scaled { // D would magnify the rounding of the small entries
		c.Apply(dst, x)
		return 0
	}
	noise := dense.ApplyWithin(dst, x, tol)
	c.adjust(dst, x)
	return noise
}

// scale returns Dx: in dst, unless that is x itself.
func (c *implicit) scale(dst, x []float64) []float64 {
	if !c.scaled {
		return x
	}
	columns.Standardize(dst, x, c.zeros, c.factors)
	return dst
}

// adjust turns ADx, in dst, into Cx.
func (c *implicit) adjust(dst, x []float64) {
	if c.scale(dst, dst); c.terms.Rows > 0 {
		kernel.Gram(c.in, c.terms, x)
		kernel.Axpy(dst, -1, c.in)
	}
}

// combine relies on the base to skip the zeros of x.
func (c *implicit) combine(dst []float64, support []int, weights []float64) {
	scatter(c.unit, weights, support)
	c.Apply(dst, c.unit)
}

// restrict copies a small part of a dense C, a column at a time. Any other part
// would take more products to form than it saves.
func (c *implicit) restrict(support []int) operator {
	k := len(support)
	if _, dense := c.base.(*linalg.Dense); !dense || k*(c.terms.Rows+4) > 2*c.Dim()+256 {
		c.thin = restricted{c, support}
		return &c.thin
	}
	reshape(&c.small.General, k, k)
	for at := range support {
		c.combine(c.out, support[at:at+1], one[:])
		gather(row(c.small.General, at), c.out, support)
	}
	return &c.small
}

// one is the weight of a single variable.
var one = [1]float64{1}

func (c *implicit) deflate(variances, u []float64) {
	vector.Copy(c.addTerm(), u)
	for j, v := range u {
		variances[j] -= v * v
	}
}

func (c *implicit) addTerm() []float64 {
	c.terms.Rows++
	return row(c.terms, c.terms.Rows-1)
}

func (c *implicit) drop(j int) {
	c.factors[j], c.scaled = 0, true
	for i := range c.terms.Rows {
		row(c.terms, i)[j] = 0
	}
}

func (c *implicit) excess(b *batch) bool {
	samples, ok := c.base.(*sparseGram)
	return ok && samples.excess(b, c)
}

// A restricted is the covariance of some variables, by products with the whole.
type restricted struct {
	whole   *implicit
	support []int
}

func (r *restricted) Dim() int  { return len(r.support) }
func (r *restricted) size() int { return r.whole.size() }

func (r *restricted) Apply(dst, x []float64) {
	r.whole.combine(r.whole.out, r.support, x)
	gather(dst, r.whole.out, r.support)
}
