package pgs

import (
	"math"
	"slices"

	"github.com/proxystep/proxystep/kernel"
)

// A Cost is a smooth function g. The solver evaluates it at unit vectors only,
// but a trial may fall anywhere on the sphere: a NaN or an infinity there ends
// the solve with an error.
type Cost interface {
	// Dim returns the number of variables.
	Dim() int
	// Eval returns g(x), overwrites all of grad with the Euclidean gradient and
	// leaves x as it is.
	Eval(grad, x []float64) float64
}

// A generalCost is a smooth part that is known by its values and gradients.
type generalCost struct {
	cost  Cost
	meter *meter
}

func (c *generalCost) evaluate(p *point) error {
	c.meter.product()
	p.g = c.cost.Eval(p.d, p.x)
	kernel.Scale(p.d, 0.5, p.d)
	p.r = kernel.Dot(p.x, p.d)
	return finite(0*p.g+p.r, errCost)
}

// measure takes the rise from the values of g while they do not cancel.
func (c *generalCost) measure(w *walk, y *point, zz float64) (float64, error) {
	z, st := w.z, &w.step
	kernel.Scale(z.x, toSphere(zz), z.x)
	if err := c.evaluate(z); err != nil {
		return 0, err
	}
	rise, slope, _ := w.compare(y, 1, 1/st.c/toSphere(zz))
	if st.vv > 1e-8 && st.vv > 1e-10*st.actual*math.Abs(y.g) {
		rise = z.g - y.g - slope
	}
	return rise, finite(rise, errCost)
}

func (c *generalCost) blend(y *point, a float64, p *point, b float64, q *point) error {
	kernel.Combine(y.x, a, p.x, b, q.x)
	return c.evaluate(y)
}

func (c *generalCost) even(p, spare *point) bool {
	opposite := func(a, b float64) bool { return math.Abs(a+b) <= 1e-9*(math.Abs(a)+math.Abs(p.r)) }
	kernel.Scale(spare.x, -1, p.x)
	return c.evaluate(spare) == nil && opposite(spare.g, -p.g) && slices.EqualFunc(spare.d, p.d, opposite)
}

func (c *generalCost) review(*walk, float64) (bool, error) { return false, nil }
func (c *generalCost) steady() bool                        { return false }
