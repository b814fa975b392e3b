package fundamental

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/proxystep/proxystep/internal/testkit/twoview"
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/pgs"
)

func TestNamedErrors(t *testing.T) {
	rng := newRand()
	const n = 40
	scene := func(s twoview.Scene) twoview.Pair {
		s.Matches = n
		return s.Simulate(rng)
	}
	good := scene(twoview.Scene{})
	edited := func(edit func(i int, p1, p2 *[2]float64)) twoview.Pair {
		p := scene(twoview.Scene{})
		for i := range p.P1 {
			edit(i, &p.P1[i], &p.P2[i])
		}
		return p
	}
	weights := func(rest, last float64) []float64 { return append(slices.Repeat([]float64{rest}, n-1), last) }
	for _, c := range []struct {
		name    string
		pair    twoview.Pair
		weights []float64
		want    error
	}{
		{"none", twoview.Pair{}, nil, ErrTooFew},
		{"seven", good.Subset([]int{0, 1, 2, 3, 4, 5, 6}), nil, ErrTooFew},
		{"zero weights", good, weights(0, 0), ErrTooFew},
		{"lengths", twoview.Pair{P1: good.P1, P2: good.P2[1:]}, nil, linalg.ErrSize},
		{"short weights", good, []float64{1}, linalg.ErrSize},
		{"negative weight", good, weights(1, -1), pgs.ErrOption},
		{"NaN weight", good, weights(1, math.NaN()), linalg.ErrNotFinite},
		{"NaN", edited(func(i int, _, p *[2]float64) { p[1] *= float64(i) / float64(i) }), nil, linalg.ErrNotFinite},
		{"infinity", edited(func(i int, p, _ *[2]float64) { p[0] /= float64(n - 1 - i) }), nil, linalg.ErrNotFinite},
		{"huge", mapped(good, func(x float64) float64 { return 1e200 * x }), nil, linalg.ErrNotFinite},
		{"tiny", mapped(good, func(x float64) float64 { return 1e-200 * x }), nil, linalg.ErrNotFinite},
		{"zeros", mapped(good, func(float64) float64 { return 0 }), nil, ErrCoincident},
		{"identical", good.Subset(make([]int, n)), nil, ErrCoincident},
		{"identical in one image", edited(func(_ int, _, p *[2]float64) { *p = [2]float64{0.1, 7} }), nil, ErrCoincident},
		{"collinear in 1", edited(func(_ int, p, _ *[2]float64) { p[1] = 0.3*p[0] + 5 }), nil, ErrCollinear},
		{"collinear in 2", edited(func(_ int, _, p *[2]float64) { p[0] = 17 }), nil, ErrCollinear},
		{"plane", scene(twoview.Scene{Planar: 1}), nil, ErrHomography},
		{"plane in float32", mapped(scene(twoview.Scene{Planar: 1}), func(x float64) float64 { return float64(float32(x)) }), nil, ErrHomography},
		{"rotation", scene(twoview.Scene{Motion: twoview.Rotation}), nil, ErrHomography},
		{"no motion", scene(twoview.Scene{Motion: twoview.Still}), nil, ErrHomography},
		{"plane and a point", scene(twoview.Scene{Planar: 1 - 1.0/n}), nil, ErrDegenerate},
		{"six distinct", good.Subset(slices.Repeat([]int{0, 1, 2, 3, 4, 5}, 5)), nil, ErrDegenerate},
		{"two lines", edited(func(i int, p1, p2 *[2]float64) { []*[2]float64{p1, p2}[i%2][1] = 100 }), nil, ErrDegenerate},
	} {
		for _, o := range variants {
			r, err := newEstimator(t, o).Estimate(c.pair.P1, c.pair.P2, c.weights)
			if !errors.Is(err, c.want) || r.F != (Matrix{}) {
				t.Errorf("%s, %+v: error is %v, want %v", c.name, o, err, c.want)
			}
		}
	}
}

func TestAmbiguityOfPublicPairs(t *testing.T) {
	for pattern, want := range map[string]bool{"adelaide-h-bonython": true, "vgg-*": false} {
		for _, p := range twoview.Load(t, "twoview", pattern) {
			for _, o := range []Options{{}, {Method: PGS10}, {Robust: true}}[:repeats(3)] {
				if r := estimate(t, o, p); r.Ambiguous != want || r.Suspect {
					t.Errorf("%s %+v: ambiguous %v, suspect %v", p.Name, o, r.Ambiguous, r.Suspect)
				}
			}
		}
	}
}

func TestNoisyHomographiesAreAmbiguous(t *testing.T) {
	rng, missed := newRand(), 0
	for _, s := range []twoview.Scene{{Planar: 1}, {Motion: twoview.Rotation}, {Motion: twoview.Still}} {
		for k := range repeats(600) {
			s.Matches, s.Noise = []int{20, 50, 500}[k%3], []float64{0.01, 0.5}[k%2]
			if r := estimate(t, Options{}, s.Simulate(rng)); r.Suspect || !r.Ambiguous && s.Matches > 20 {
				t.Errorf("%+v: %+v", s, r)
			} else if !r.Ambiguous {
				missed++
			}
		}
	}
	if missed > 1+repeats(600)/100 { // the test is statistical, and 20 matches are few
		t.Errorf("%d of %d scenes of 20 matches are not ambiguous", missed, repeats(600))
	}
}

func TestOutliersAreSuspected(t *testing.T) {
	rng := newRand()
	for range repeats(40) {
		for _, s := range []twoview.Scene{{Outliers: 0.02, Noise: 0.5}, {Outliers: 0.2}, {Outliers: 0.8}, {Noise: 3}} {
			s.Matches = 200
			if r := estimate(t, Options{}, s.Simulate(rng)); r.Suspect != (s.Outliers > 0) {
				t.Errorf("%+v: suspect is %v", s, r.Suspect)
			}
		}
	}
	for _, p := range twoview.Load(t, "twoview-outliers", "*") {
		if !estimate(t, Options{}, p).Suspect {
			t.Errorf("%s is not suspect", p.Name)
		}
	}
}

// Points on a coarse grid, with the odd wild coordinate or weight, meet every
// kind of exact degeneracy. Each must end in an error or a valid F.
func TestArbitraryInput(t *testing.T) {
	rng := newRand()
	wild := []float64{1e9, -1e40, 1e300, 1e-300, 0}
	for range repeats(400) {
		n, side, odds := 8+rng.IntN(25), 2+rng.IntN(6), 10+rng.IntN(300)
		draw := func(float64) float64 {
			if rng.IntN(odds) == 0 {
				return wild[rng.IntN(len(wild))]
			}
			return float64(100 * rng.IntN(side))
		}
		p, weights := mapped(twoview.Pair{P1: make([][2]float64, n), P2: make([][2]float64, n)}, draw), make([]float64, n)
		for i := range weights {
			weights[i] = math.Abs(draw(0))
		}
		for _, o := range variants {
			if _, err := newEstimator(t, o).Estimate(p.P1, p.P2, weights); err == nil {
				estimate(t, o, p, weights...)
			}
		}
	}
}
