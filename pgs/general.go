package pgs

import (
	"math"
	"slices"

	"github.com/proxystep/proxystep/internal/kernel/vector"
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
	near  point
}

func (c *generalCost) evaluate(p *point) error {
	if err := c.meter.product(); err != nil {
		return err
	}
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

// span is the distance over which differences of the gradient give the curvature.
const span = 1e-5

// curve takes central differences along the tangent part of v.
func (c *generalCost) curve(dst, v []float64, p *point) error {
	vv, along := vector.Dots(v, p.x)
	vector.Clear(dst)
	if vv == 0 {
		return nil
	}
	step := span / math.Sqrt(vv)
	for _, step := range [...]float64{step, -step} {
		kernel.Combine(c.near.x, 1-step*along, p.x, step, v)
		vector.Normalize(c.near.x)
		if err := c.evaluate(&c.near); err != nil {
			return err
		}
		kernel.Axpy(dst, 1/(2*step), c.near.d)
	}
	kernel.Axpy(dst, -kernel.Dot(dst, p.x), p.x)
	return nil
}

func (c *generalCost) even(p, other *point) bool {
	opposite := func(a, b float64) bool { return math.Abs(a+b) <= 1e-9*(math.Abs(a)+math.Abs(p.r)) }
	return c.meter.mayClose() && c.evaluate(other) == nil && opposite(other.g, -p.g) && slices.EqualFunc(other.d, p.d, opposite)
}

func (c *generalCost) review(*walk, float64) (bool, error) { return false, nil }
func (c *generalCost) steady() bool                        { return false }
