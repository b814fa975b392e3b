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

// A point is a unit vector with what is known of the objective there.
type point struct {
	x    []float64
	d    []float64 // half the Euclidean gradient: Ax for a quadratic
	r    float64   // x·d, so that grad g = 2(d − r·x)
	g, h float64
}

func (p *point) objective() float64 { return p.g + p.h }

func (p *point) resize(n int) {
	vector.Resize(&p.x, n)
	vector.Resize(&p.d, n)
}

// evaluate computes the smooth part of p from p.x.
func (s *Solver) evaluate(p *point) error {
	s.result.Products++
	if s.cost == nil {
		s.a.Apply(p.d, p.x)
		p.r = kernel.Dot(p.x, p.d)
		p.g = p.r
	} else {
		p.g = s.cost.Eval(p.d, p.x)
		kernel.Scale(p.d, 0.5, p.d)
		p.r = kernel.Dot(p.x, p.d)
	}
	if !vector.Finite(p.g) || !vector.Finite(p.r) {
		return s.errSmooth()
	}
	return nil
}

func (s *Solver) errSmooth() error {
	if s.cost == nil {
		return errProduct
	}
	return errCost
}

// blend sets y to the unit vector a·p + b·q. A quadratic needs no product for
// it. Nor is h evaluated: y.h is its value if h is linear between p and q.
func (s *Solver) blend(y *point, a float64, p *point, b float64, q *point) error {
	y.h = a*p.h + b*q.h
	if s.cost != nil {
		kernel.Combine(y.x, a, p.x, b, q.x)
		return s.evaluate(y)
	}
	y.r = vector.Blend(y.x, y.d, a, p.x, p.d, b, q.x, q.d)
	y.g = y.r
	return nil
}

// orient gives p its canonical sign, if −p is the same solution. It always is
// for a quadratic; a general cost is asked, with spare as the workspace.
func (s *Solver) orient(p, spare *point) {
	if s.cost != nil {
		if vector.Canonical(p.x) {
			return
		}
		kernel.Scale(spare.x, -1, p.x)
		opposite := func(a, b float64) bool { return math.Abs(a+b) <= 1e-9*(math.Abs(a)+math.Abs(p.r)) }
		if s.evaluate(spare) != nil || !opposite(spare.g, -p.g) || !slices.EqualFunc(spare.d, p.d, opposite) {
			return
		}
	}
	vector.Orient(p.x)
}

// none is the regulariser h = 0.
type none struct{}

func (none) Value([]float64) float64 { return 0 }

func (none) Prox(dst, x []float64, _ float64) float64 {
	copy(dst, x)
	return 0
}
