package pgs

import (
	"fmt"
	"math"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/prox"
)

// A cone is a regulariser with its weight taken away: zero where that is finite.
type cone struct{ h prox.Regularizer }

func (c *cone) Value(x []float64) float64 {
	if value := c.h.Value(x); !vector.Finite(value) {
		return value
	}
	return 0
}

func (c *cone) Prox(dst, x []float64, _ float64) float64 { return 0 * c.h.Prox(dst, x, 0) }

// none is the regulariser h = 0.
type none struct{}

func (none) Value([]float64) float64 { return 0 }

func (none) Prox(dst, x []float64, _ float64) float64 {
	vector.Copy(dst, x)
	return 0
}

func (none) NewJacobian(n int) prox.Jacobian { return new(prox.L1).NewJacobian(n) }

// A character is what the solver must know of h to choose its starts.
type character struct {
	size     float64 // the greatest finite |h| at an arbitrary vector or its opposite
	confined bool    // whether h is infinite somewhere
	oneSided bool    // whether h(−x) differs from h(x)
}

// characterize tries h at an arbitrary vector and its opposite. It overwrites w.z.
func (w *walk) characterize() (c character) {
	u, opposite := w.z.x, w.z.d
	kernel.Scale(opposite, -1, w.arbitrary)
	plus, minus := w.h.Value(w.arbitrary), w.h.Value(opposite)
	if c.confined = math.IsInf(plus, 1) || math.IsInf(minus, 1); c.confined {
		plus, minus = w.h.Prox(u, w.arbitrary, 0), w.h.Prox(opposite, opposite, 0)
		kernel.Axpy(u, 1, opposite)
		c.oneSided = kernel.Asum(u) > 1e-9
	}
	c.size = max(math.Abs(plus), math.Abs(minus))
	c.oneSided = c.oneSided || math.Abs(plus-minus) > 1e-9*c.size
	return c
}

// leastShadow is the length below which the projection of a unit vector is rounding.
const leastShadow = 1e-7

// admit sets p.h for the unit vector p.x, which it first projects on the cone of h if
// it lies outside. It reports false if that leaves nothing. It overwrites p.d.
func (w *walk) admit(p *point) (bool, error) {
	if p.h = w.h.Value(p.x); !math.IsInf(p.h, 1) {
		return true, finite(p.h, errRegularizer)
	}
	if kernel.Scale(p.d, 0x1p-64, p.x); vector.Finite(w.h.Value(p.d)) { // h has overflowed
		return false, errRegularizer
	}
	value := w.h.Prox(p.x, p.x, 0)
	length := vector.Normalize(p.x)
	p.h = value / length
	if length <= leastShadow {
		return false, nil
	}
	return true, finite(p.h, errRegularizer)
}

// admitAny is admit that falls back on an arbitrary vector and its opposite. Every
// cone but {0} holds a projection of one of those.
func (w *walk) admitAny(p *point) error {
	for _, sign := range [...]float64{1, -1, 0} {
		if ok, err := w.admit(p); ok || err != nil {
			return err
		}
		kernel.Scale(p.x, sign, w.arbitrary)
	}
	return fmt.Errorf("pgs: %w", ErrInfeasible)
}

// orient gives the iterate its canonical sign, if its opposite is the same solution. An
// equal value there is not enough: under a one-sided h it need not be a minimum.
func (w *walk) orient() {
	x, opposite := w.x, w.z
	if !vector.Canonical(x.x) {
		oneSided := w.characterize().oneSided
		kernel.Scale(opposite.x, -1, x.x)
		if !oneSided && math.Abs(w.h.Value(opposite.x)-x.h) <= 1e-9*x.size() && w.g.even(x, opposite) {
			kernel.Scale(x.x, -1, x.x)
		}
	}
	kernel.Combine(x.x, 2, x.x, -1, x.x) // which turns −0 into 0
}
