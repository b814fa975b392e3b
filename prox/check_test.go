package prox_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/prox"
)

// custom is a regulariser made of two functions.
type custom struct {
	value func(x []float64) float64
	prox  func(dst, x []float64, t float64) float64
}

func (c custom) Value(x []float64) float64                { return c.value(x) }
func (c custom) Prox(dst, x []float64, t float64) float64 { return c.prox(dst, x, t) }

func TestCheckNamesTheFault(t *testing.T) {
	const n = 6
	l1, soft := kernel.Asum, kernel.SoftThreshold
	withValue := func(value func(x []float64) float64) custom { return custom{value, soft} }
	withProx := func(prox func(dst, x []float64, t float64)) custom {
		return custom{l1, func(dst, x []float64, t float64) float64 { prox(dst, x, t); return l1(dst) }}
	}
	sorted := sortedTwin(leading(1, 3, 1, n))
	for _, c := range []struct {
		name   string
		h      custom
		phrase string
	}{
		{"ridge", withValue(func(x []float64) float64 { return floats.Dot(x, x) }), "not positively homogeneous"},
		{"one-sided, with the prox of l1", withValue(func(x []float64) float64 { return max(floats.Max(x), 0) }), "Prox returns"},
		{"offset", withValue(func(x []float64) float64 { return l1(x) + 1 }), "not positively homogeneous"},
		{"l-half", withValue(func(x []float64) float64 { return floats.Norm(x, 0.5) }), "not convex"},
		{"negative", withValue(func(x []float64) float64 { return -l1(x) }), "not convex"},
		{"indicator", withValue(func([]float64) float64 { return math.Inf(1) }), "not finite"},
		{"scribbling Value", withValue(func(x []float64) float64 { x[0] = 7; return 0 }), "Value changes x"},
		{"step 0.01% long", withProx(func(dst, x []float64, t float64) { soft(dst, x, 1.0001*t) }), "not the proximal operator"},
		{"identity", withProx(func(dst, x []float64, _ float64) { copy(dst, x) }), "not the proximal operator"},
		{"zero", withProx(func(dst, _ []float64, _ float64) { clear(dst) }), "not the proximal operator"},
		{"zeroes too much", withProx(func(dst, x []float64, t float64) {
			soft(dst, x, t)
			for i, v := range dst {
				if math.Abs(v) < t/2 {
					dst[i] = 0
				}
			}
		}), "not the proximal operator"},
		{"no pooling", custom{sorted.value, func(dst, x []float64, t float64) float64 {
			magnitudes, from := falling(x)
			for k, i := range from {
				dst[i] = math.Copysign(max(magnitudes[k]-t*sorted[k], 0), x[i])
			}
			return sorted.value(dst)
		}}, "not the proximal operator"},
		{"skips an entry", withProx(func(dst, x []float64, t float64) { soft(dst[1:], x[1:], t) }), "unset"},
		{"clears first", withProx(func(dst, x []float64, t float64) { clear(dst); soft(dst, x, t) }), "when dst is x"},
		{"scribbling Prox", withProx(func(dst, x []float64, t float64) { soft(x, x, t); copy(dst, x) }), "Prox changes x"},
		{"returns nothing", custom{l1, func(dst, x []float64, t float64) float64 { return 0 * soft(dst, x, t) }}, "Prox returns 0"},
	} {
		if err := prox.Check(c.h, n); !errors.Is(err, prox.ErrAssumption) || !strings.Contains(err.Error(), c.phrase) {
			t.Errorf("%s: got %v, want %q", c.name, err, c.phrase)
		}
	}
}

func TestCheckIsFreeOfScale(t *testing.T) {
	for _, w := range []float64{0, 1e-200, 1e-12, 1e12, 1e200} {
		if err := prox.Check(problem.Must(prox.NewL1(w)), 50); err != nil {
			t.Errorf("weight %g: %v", w, err)
		}
	}
}

func TestCheckBadInput(t *testing.T) {
	h := problem.Must(prox.NewNuclear(prox.Rect(3, 3), 1))
	for _, n := range []int{-1, 0, 8} {
		if err := prox.Check(h, n); !errors.Is(err, linalg.ErrSize) {
			t.Errorf("n = %d: got %v", n, err)
		}
	}
	if err := prox.Check(nil, 3); !errors.Is(err, prox.ErrAssumption) {
		t.Errorf("nil: got %v", err)
	}
}
