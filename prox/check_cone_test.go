package prox_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/prox"
)

// entrywise is a regulariser that is a sum over the entries.
func entrywise(value func(v float64) float64, prox func(v, t float64) float64) custom {
	sum := func(x []float64) (sum float64) {
		for _, v := range x {
			sum += value(v)
		}
		return sum
	}
	return custom{sum, func(dst, x []float64, t float64) float64 {
		for i, v := range x {
			dst[i] = prox(v, t)
		}
		return sum(dst)
	}}
}

// within returns slope·v in a range, and infinity outside.
func within(low, high, slope float64) func(float64) float64 {
	return func(v float64) float64 {
		if v < low || v > high {
			return math.Inf(1)
		}
		return slope * v
	}
}

// claiming gives a regulariser a Jacobian.
type claiming struct {
	custom
	j prox.Jacobian
}

func (c claiming) NewJacobian(int) prox.Jacobian { return c.j }

// boasting calls every Jacobian diagonal.
type boasting struct{ prox.Jacobian }

func (b boasting) Linearize(diagonal, x []float64, t float64) bool {
	b.Jacobian.Linearize(diagonal, x, t)
	return true
}

func TestCheckOfConesAndJacobians(t *testing.T) {
	const n = 8
	inf, hinge := math.Inf(1), func(v float64) float64 { return 10 * max(-v, 0) }
	lInf := problem.Must(prox.NewLInf(1))
	level := custom{lInf.Value, lInf.Prox}
	for _, c := range []struct {
		name   string
		h      prox.Regularizer
		phrase string
	}{
		{"one-sided", entrywise(hinge, func(v, t float64) float64 { return max(v, min(v+10*t, 0)) }), ""},
		{"linear", entrywise(within(-inf, inf, 2), func(v, t float64) float64 { return v - 2*t }), ""},
		{"cone", entrywise(within(0, inf, 0), func(v, _ float64) float64 { return max(v, 0) }), ""},
		{"cone and l1", entrywise(within(0, inf, 1), func(v, t float64) float64 { return max(v-t, 0) }), ""},
		{"the wrong side", entrywise(hinge, func(v, t float64) float64 { return min(v, max(v-10*t, 0)) }), "not the proximal operator"},
		{"no projection", entrywise(within(0, inf, 0), func(v, _ float64) float64 { return v }), "not finite"},
		{"reflection", entrywise(within(0, inf, 0), func(v, _ float64) float64 { return math.Abs(v) }), "not the proximal operator"},
		{"too small a cone", entrywise(within(0, inf, 0), func(float64, float64) float64 { return 0 }), "not the proximal operator"},
		{"forgets l1", entrywise(within(0, inf, 1), func(v, _ float64) float64 { return max(v, 0) }), "not the proximal operator"},
		{"leaves the cone", entrywise(within(0, inf, 1), func(v, t float64) float64 { return max(v, 0) - t }), "Prox returns"},
		{"box", entrywise(within(-1, 1, 0), func(v, _ float64) float64 { return min(max(v, -1), 1) }), "not positively homogeneous"},
		{"one nonzero", custom{
			func(x []float64) float64 { return within(0, 0, 0)(floats.Norm(x, 1) - floats.Norm(x, inf)) },
			func(dst, x []float64, _ float64) float64 { v := x[0]; clear(dst); dst[0] = v; return 0 },
		}, "not convex"},
		{"its Jacobian", claiming{level, lInf.NewJacobian(n)}, ""},
		{"another's Jacobian", claiming{level, problem.Must(prox.NewLInf(2)).NewJacobian(n)}, "not the derivative"},
		{"not diagonal", claiming{level, boasting{lInf.NewJacobian(n)}}, "calls J diagonal"},
	} {
		err := prox.Check(c.h, n)
		if c.phrase == "" && err != nil || c.phrase != "" && !(errors.Is(err, prox.ErrAssumption) && strings.Contains(err.Error(), c.phrase)) {
			t.Errorf("%s: got %v, want %q", c.name, err, c.phrase)
		}
	}
}
