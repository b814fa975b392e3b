package fundamental

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/proxystep/proxystep/internal/testkit/twoview"
)

// variants holds every method, and every other stage at least once.
var variants = []Options{
	{}, {Method: EightPoint}, {Method: PGS5}, {Method: PGS10}, {Method: PGS}, {Sampson: true},
	{Robust: true, MaxSamples: 300}, {Robust: true, MaxSamples: 300, Sampson: true},
}

var motions = []twoview.Motion{twoview.General, twoview.Sideways, twoview.Forward, twoview.Affine}

func newRand() *rand.Rand { return rand.New(rand.NewPCG(4, 4)) }

// repeats returns n, or a twentieth of it in a short run.
func repeats(n int) int {
	if testing.Short() {
		return max(n/20, 1)
	}
	return n
}

func newEstimator(t *testing.T, o Options) *Estimator {
	t.Helper()
	e, err := New(o)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// estimate returns an estimate that must succeed, with rank two and unit norm.
func estimate(t *testing.T, o Options, p twoview.Pair, weights ...float64) Result {
	t.Helper()
	r, err := newEstimator(t, o).Estimate(p.P1, p.P2, weights)
	if err != nil {
		t.Fatalf("%s %+v: %v", p.Name, o, err)
	}
	var svd mat.SVD
	svd.Factorize(dense(r.F), mat.SVDNone)
	if s := svd.Values(nil); !(math.Abs(math.Hypot(s[0], s[1])-1) < 1e-14 && s[2] < 1e-11) {
		t.Fatalf("%s %+v: singular values %v", p.Name, o, s)
	}
	return r
}

func dense(f Matrix) *mat.Dense {
	m := mat.NewDense(3, 3, nil)
	for i := range f {
		m.SetRow(i, f[i][:])
	}
	return m
}

// rms is the RMS distance to the epipolar line in image 2.
func rms(p twoview.Pair, f Matrix) float64 {
	distance, _ := p.Errors(f)
	return distance
}

// mapped returns the pair with a function applied to every coordinate.
func mapped(p twoview.Pair, apply func(float64) float64) twoview.Pair {
	var q twoview.Pair
	for i := range p.P1 {
		q.P1 = append(q.P1, [2]float64{apply(p.P1[i][0]), apply(p.P1[i][1])})
		q.P2 = append(q.P2, [2]float64{apply(p.P2[i][0]), apply(p.P2[i][1])})
	}
	return q
}

func near(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got-want) <= share*math.Abs(want)) {
		t.Errorf("%s is %v, want %v within %v%%", what, got, want, 100*share)
	}
}
