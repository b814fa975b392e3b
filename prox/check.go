package prox

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/proxystep/proxystep/internal/api"
	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/linalg"
)

// ErrAssumption reports a regulariser that the solver cannot rely on.
var ErrAssumption = errors.New("the regulariser breaks an assumption")

const (
	checkRounds    = 60
	checkTolerance = 1e-9
)

// Check tests, on random vectors of length n, that h is what the solver
// assumes: finite, absolutely homogeneous and convex, with a Prox that is its
// proximal operator to nine digits, returns h(dst) and works in place. The
// error wraps [ErrAssumption] and names the first property that fails.
//
// The vectors are the same at every call. Passing is evidence, not proof.
func Check(h Regularizer, n int) error {
	if api.IsNil(h) {
		return errNil
	}
	if err := checkLength(n); err != nil {
		return err
	}
	if inner, ok := h.(sized); ok && inner.Dim() != n {
		return fmt.Errorf("prox: %w: vectors of length %d for a regulariser of %d", linalg.ErrSize, n, inner.Dim())
	}
	c := checker{h: h, n: n, rng: rand.New(rand.NewPCG(1, uint64(n)))}
	for _, check := range []func(x []float64) error{c.finite, c.norm, c.prox} {
		for range checkRounds {
			if err := check(c.sample()); err != nil {
				return fmt.Errorf("prox: %w: %w", ErrAssumption, err)
			}
		}
	}
	return nil
}

type checker struct {
	h    Regularizer
	n    int
	rng  *rand.Rand
	size float64 // the greatest h seen at a unit vector, the scale of all tolerances
}

// sample returns a unit vector: dense, sparse, or with tied magnitudes.
func (c *checker) sample() []float64 {
	x, kind := make([]float64, c.n), c.rng.IntN(4)
	for i := range x {
		switch v := c.rng.NormFloat64(); {
		case kind == 0:
			x[i] = math.Round(v)
		case kind > 1 || c.rng.IntN(c.n) < 2:
			x[i] = v
		}
	}
	if length := floats.Norm(x, 2); length > 0 {
		return times(1/length, x)
	}
	return c.sample()
}

func times(a float64, x []float64) []float64 { return floats.ScaleTo(make([]float64, len(x)), a, x) }

func plus(x []float64, a float64, y []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(x)), x, a, y)
}

// require returns an error unless ok.
func require(ok bool, format string, args ...any) error {
	if ok {
		return nil
	}
	return fmt.Errorf(format, args...)
}

func (c *checker) finite(x []float64) error {
	before := slices.Clone(x)
	value := c.h.Value(x)
	c.size = max(c.size, value)
	return cmp.Or(
		require(slices.Equal(x, before), "Value changes x"),
		require(vector.Finite(value), "h is not finite: h(x) = %g at a unit vector", value),
	)
}

// norm checks homogeneity and, what is then the same as convexity, the triangle
// inequality.
func (c *checker) norm(x []float64) error {
	value, slack := c.h.Value(x), checkTolerance*c.size
	for _, a := range []float64{0, -1, 3, 1e-3, -1e3} {
		got, want := c.h.Value(times(a, x)), math.Abs(a)*value
		if !(math.Abs(got-want) <= math.Abs(a)*slack) {
			return fmt.Errorf("h is not absolutely homogeneous: h(%g·x) = %g, but h(x) = %g", a, got, value)
		}
	}
	for _, a := range []float64{1, 0.1} {
		y := times(a, c.sample())
		sum, bound := c.h.Value(plus(x, 1, y)), value+c.h.Value(y)
		if !(sum <= bound+slack) {
			return fmt.Errorf("h is not convex: h(x + y) = %g, but h(x) + h(y) = %g", sum, bound)
		}
	}
	return nil
}

// prox checks Prox at steps from none to one that takes most vectors to zero.
func (c *checker) prox(x []float64) error {
	unit := cmp.Or(c.size, 1)
	for _, t := range []float64{0, math.Pow(10, -3*c.rng.Float64()) / unit, 3 * c.rng.Float64() / unit} {
		z, input, inPlace := slices.Repeat([]float64{math.NaN()}, c.n), slices.Clone(x), slices.Clone(x)
		got := c.h.Prox(z, input, t)
		c.h.Prox(inPlace, inPlace, t)
		want := c.h.Value(z)
		err := cmp.Or(
			require(slices.Equal(input, x), "Prox changes x"),
			require(vector.Finite(floats.Sum(z)), "Prox leaves entries of dst unset or not finite"),
			require(floats.Distance(z, inPlace, 2) <= checkTolerance, "Prox gives another answer when dst is x"),
			require(math.Abs(got-want) <= checkTolerance*unit, "Prox returns %g, but h(dst) = %g", got, want),
			c.optimal(x, z, t),
		)
		if err != nil {
			return fmt.Errorf("%w (t = %g)", err, t)
		}
	}
	return nil
}

// optimal checks that g = x − z is a subgradient of t·h at z, which defines the
// prox. For a homogeneous h it says that g·z = t·h(z), and g·y ≤ t·h(y) for all y.
func (c *checker) optimal(x, z []float64, t float64) error {
	const wrong = "Prox is not the proximal operator of h: "
	g := plus(x, -1, z)
	if got, want := floats.Dot(g, z), t*c.h.Value(z); !(math.Abs(got-want) <= checkTolerance) {
		return fmt.Errorf(wrong+"(x − z)·z = %g at its answer z, but t·h(z) = %g", got, want)
	}
	// The likeliest y: g, its largest entry, its signs, and the prox at other steps.
	peak, signs, nearby := make([]float64, c.n), make([]float64, c.n), make([]float64, c.n)
	largest := vector.MaxAbs(g)
	for i, v := range g {
		signs[i] = math.Copysign(1/math.Sqrt(float64(c.n)), v)
		if math.Abs(v) == largest {
			peak[i] = v
		}
	}
	c.h.Prox(nearby, x, t*c.rng.Float64())
	for _, y := range [][]float64{g, peak, signs, nearby, x, c.sample(), plus(z, 1e-3, c.sample())} {
		if got, bound := floats.Dot(g, y), t*c.h.Value(y); !(got <= bound+checkTolerance) {
			return fmt.Errorf(wrong+"(x − z)·y = %g at its answer z, above t·h(y) = %g", got, bound)
		}
	}
	return nil
}
