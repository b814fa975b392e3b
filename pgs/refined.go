package pgs

import (
	"math"

	"github.com/proxystep/proxystep/kernel"
)

// A roughOperator can trade the accuracy of a product for time, as
// [linalg.Dense] does.
type roughOperator interface {
	ApplyWithin(dst, x []float64, tol float64) (noise float64)
}

// A refinedForm is xᵀAx with rough products. They are taken of steps, not of
// points, so that their error shrinks with the steps. Before the error that has
// built up in Ax can mislead, an exact product replaces it.
type refinedForm struct {
	*exactForm
	rough roughOperator // of sign·A
	sign  float64
	v     []float64

	left  int     // exact products before the rough ones are given up
	drift float64 // the error of the iterate's Ax
}

const (
	leastRough   = 128  // the least order at which the extra passes pay
	maxRefreshes = 4    // two serve a well-conditioned problem
	maxNoise     = 1e-5 // the error of a product, as a share of the curvature 1/t′
	maxDrift     = 1e-3 // the error of the gradient, as a share of the gradient
)

func (f *refinedForm) multiply(w *walk, dst, v []float64) error {
	if f.left == 0 {
		return f.exactForm.multiply(w, dst, v)
	}
	if err := f.meter.product(); err != nil {
		return err
	}
	w.slack = f.rough.ApplyWithin(dst, v, maxNoise/w.step.proxy) * math.Sqrt(kernel.Dot(v, v))
	if f.sign < 0 {
		kernel.Scale(dst, -1, dst)
	}
	return nil
}

// measure multiplies the step v of the trial z = c·(y + v). From a dense start, a z that
// is mostly zero is quicker to multiply than that.
func (f *refinedForm) measure(w *walk, y *point, zz float64) (float64, error) {
	if f.left == 0 || f.drift == 0 && 4*nonzeros(w.z.x) <= len(y.x) {
		w.slack = 0
		return f.exactForm.measure(w, y, zz)
	}
	z, c := w.z, w.step.c
	kernel.Combine(f.v, 1/c, z.x, -1, y.x)
	if err := f.multiply(w, z.d, f.v); err != nil {
		return 0, err
	}
	kernel.Combine(z.d, c, z.d, c, y.d)
	return measureForm(w, y, zz)
}

func (f *refinedForm) review(w *walk, times float64) (bool, error) {
	if f.left == 0 {
		return false, nil
	}
	t := w.step.actual
	f.drift += times * (w.slack + 0x1p-53/t)
	if t*f.drift <= max(maxDrift*math.Sqrt(w.step.vv), w.noise) {
		return false, nil
	}
	f.left--
	return true, f.renew(w)
}

// renew replaces the iterate's Ax with an exact product.
func (f *refinedForm) renew(w *walk) error {
	err := f.evaluate(w.x)
	if err == nil {
		f.drift, w.slack = 0, 0
	}
	return err
}

// finish makes the iterate's objective exact, if the budgets allow.
func (f *refinedForm) finish(w *walk) error {
	if f.drift > 1e-13*w.x.size() && w.mayClose() {
		return f.renew(w)
	}
	return nil
}
