package pgs

import (
	"github.com/proxystep/proxystep/internal/api"
	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/linalg"
)

// A quadraticForm is the smooth part xᵀAx.
type quadraticForm interface {
	smooth
	// multiply sets dst = Av for a step v of the walk.
	multiply(w *walk, dst, v []float64)
}

// An exactForm is xᵀAx, with every product in full precision.
type exactForm struct {
	a     linalg.Operator
	meter *meter
}

func (f *exactForm) multiply(_ *walk, dst, v []float64) {
	f.meter.product()
	f.a.Apply(dst, v)
}

func (f *exactForm) evaluate(p *point) error {
	f.multiply(nil, p.d, p.x)
	p.r = kernel.Dot(p.x, p.d)
	p.g = p.r
	return finite(p.g, errProduct)
}

func (f *exactForm) measure(w *walk, y *point, zz float64) (float64, error) {
	f.multiply(w, w.z.d, w.z.x)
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

// offered returns the optional interface I of a or, for a negated operator, of the
// one that it negates. sign is −1 then.
func offered[I any](a linalg.Operator) (found I, sign float64, ok bool) {
	if found, ok = api.Optional[I](a); ok {
		return found, 1, true
	}
	found, ok = api.Optional[I](linalg.Negate(a))
	return found, -1, ok
}
