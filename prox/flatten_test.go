package prox

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// The signals turn smooth at any point, so the search hands over to the programme
// at any tension, or not at all.
func TestFlattenKeepsTheTensionInBounds(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		n := 1 + rng.IntN(600)
		x, rough, slope := make([]float64, n), rng.IntN(n+1), rng.NormFloat64()/100
		for i := range x {
			if x[i] = slope * float64(i); i < rough {
				x[i] = math.Round(4*rng.NormFloat64()) / 4
			}
		}
		f, z, weight := newFlattener(n), slices.Clone(x), math.Pow(2, float64(rng.IntN(14)-8))
		f.flatten(z, z, weight)
		const tol = 1e-11
		tension := 0.0
		for i := range n - 1 {
			tension += z[i] - x[i]
			jump := z[i+1] - z[i]
			if !(math.Abs(tension) <= weight+tol) || math.Abs(jump) > 1e-14 && math.Abs(tension-math.Copysign(weight, jump)) > tol {
				t.Fatalf("weight %g: tension %g at %d of %d, where z jumps by %g", weight, tension, i, n, jump)
			}
		}
		if tension += z[n-1] - x[n-1]; !(math.Abs(tension) <= tol) {
			t.Fatalf("weight %g: the sum moved by %g", weight, tension)
		}
	}
}

// On a ramp each piece is one entry, and is found only by reading far ahead.
func TestSearchGivesUpOnARamp(t *testing.T) {
	const n = 10_000
	x := make([]float64, n)
	for i := range x {
		x[i] = float64(i)
	}
	f := newFlattener(n)
	settled, _ := f.search(x, 5000) // pieces of 100 entries at both ends
	if settled < 100 || settled > 300 {
		t.Errorf("the search settled %d entries, at 100 reads each", settled)
	}
}
