package match

import (
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/proxystep/proxystep/internal/testkit/cloud"
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/pgs"
)

func TestBadOptions(t *testing.T) {
	for _, o := range []Options{{Method: 3}, {Sigma: -1}, {Sigma: math.NaN()}, {Sigma: math.Inf(1)}, {MinMatches: -1}, {MaxMemory: -1}} {
		if _, err := New(o); !errors.Is(err, pgs.ErrOption) {
			t.Errorf("%+v: %v", o, err)
		}
	}
}

func TestBadInput(t *testing.T) {
	points := func(dim int, x ...float64) *mat.Dense { return mat.NewDense(len(x)/dim, dim, x) }
	good, m := points(2, 0, 0, 4, 0, 0, 3), matcher(t, Options{Sigma: 0.1})
	for name, c := range map[string]struct {
		q          mat.Matrix
		candidates []Pair
		want       error
	}{
		"nil":          {nil, nil, ErrTooFew},
		"nil pointer":  {(*mat.Dense)(nil), nil, ErrTooFew},
		"one point":    {points(2, 1, 2), nil, ErrTooFew},
		"one place":    {points(2, 1, 2, 1, 2), nil, ErrDegenerate},
		"mixed":        {good.T(), nil, linalg.ErrSize},
		"1D":           {points(1, 1, 2), nil, linalg.ErrSize},
		"NaN":          {points(2, 1, 2, math.NaN(), 3).T(), nil, linalg.ErrNotFinite},
		"infinity":     {points(2, 1, 2, 3, math.Inf(-1)), nil, linalg.ErrNotFinite},
		"huge":         {points(2, 1, 2, 3, 1e300), nil, pgs.ErrOption},
		"negative":     {good, []Pair{{I: -1}}, ErrCandidate},
		"out of range": {good, []Pair{{J: 3}}, ErrCandidate},
		"NaN score":    {good, []Pair{{Score: math.NaN()}}, linalg.ErrNotFinite},
	} {
		if _, err := m.Match(good, c.q, c.candidates); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
		if r, err := m.Match(good, good, nil); len(indices(t, r, err)) != 3 {
			t.Errorf("after %s: %+v", name, r)
		}
	}
}

// constant is an operator whose products hold one value.
type constant float64

func (constant) Dim() int                 { return 2 }
func (c constant) Apply(dst, _ []float64) { dst[0], dst[1] = float64(c), float64(c) }

func TestBadAffinity(t *testing.T) {
	two := []Pair{{}, {I: 1, J: 1}}
	for name, c := range map[string]struct {
		a          linalg.Operator
		hypotheses []Pair
		want       error
	}{
		"nil":      {nil, two, linalg.ErrSize},
		"size":     {constant(0), two[:1], linalg.ErrSize},
		"repeated": {constant(0), []Pair{{}, {}}, ErrCandidate},
		"negative": {constant(0), []Pair{{}, {J: -1}}, ErrCandidate},
		"NaN":      {constant(math.NaN()), two, linalg.ErrNotFinite},
		"zero":     {constant(0), two, nil},
	} {
		if r, err := matcher(t, Options{}).MatchAffinity(c.a, c.hypotheses); !errors.Is(err, c.want) || len(r.Matches) > 0 || r.Consistent {
			t.Errorf("%s: got %+v and %v, want %v", name, r, err, c.want)
		}
	}
}

func TestTooLargeIsRefusedBeforeItIsBuilt(t *testing.T) {
	for _, size := range []int{150, 5000} { // too many nonzeros, and too many pairs
		p, q := cloud.Simulate(rand.New(rand.NewPCG(1, 1)), size, 0, 1).Matrices()
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := matcher(t, Options{Sigma: 5, MaxMemory: 64 << 20}).Match(p, q, nil)
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, ErrTooLarge) || !strings.Contains(err.Error(), "candidates") || used > 1<<20 {
			t.Errorf("%d points: %v, after %d bytes", size, err, used)
		}
	}
}
