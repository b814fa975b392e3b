package pgs

import (
	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/linalg"
)

// A quadraticForm is the smooth part xᵀAx.
type quadraticForm interface {
	smooth
	// multiply sets dst = Av for a step v of the walk.
	multiply(w *walk, dst, v []float64) error
}

// An exactForm is xᵀAx, with every product in full precision.
type exactForm struct {
	a     linalg.Operator
	meter *meter
}

func (f *exactForm) curve(dst, v []float64, _ *point) error {
	if err := f.meter.product(); err != nil {
		return err
	}
	f.a.Apply(dst, v)
	return nil
}

func (f *exactForm) multiply(_ *walk, dst, v []float64) error { return f.curve(dst, v, nil) }

func (f *exactForm) evaluate(p *point) error {
	if err := f.curve(p.d, p.x, nil); err != nil {
		return err
	}
	p.r = kernel.Dot(p.x, p.d)
	p.g = p.r
	return finite(p.g, errProduct)
}

func (f *exactForm) measure(w *walk, y *point, zz float64) (float64, error) {
	if err := f.curve(w.z.d, w.z.x, nil); err != nil {
		return 0, err
	}
	return measureForm(w, y, zz)
}

// measureForm is measure for a trial whose product is known.
func measureForm(w *walk, y *point, zz float64) (float64, error) {
	rise, _, r := w.compare(y, toSphere(zz), 1/w.step.c)
	w.z.r, w.z.g = r, r
	return rise, finite(rise, errProduct)
}

// blend needs no product.
func (f *exactForm) blend(y *point, a float64, p *point, b float64, q *point) error {
	y.r = vector.Blend(y.x, y.d, a, p.x, p.d, b, q.x, q.d)
	y.g = y.r
	return nil
}

func (f *exactForm) review(*walk, float64) (bool, error) { return false, nil }
func (f *exactForm) even(_, _ *point) bool               { return true }
func (f *exactForm) steady() bool                        { return true }
