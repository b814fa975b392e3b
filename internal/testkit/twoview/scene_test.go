package twoview

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// Exact matches leave one solution for F, or three if a homography relates them.
func TestNullityOfMoments(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for scene, want := range map[Scene]int{
		{Motion: General}: 1, {Motion: Sideways}: 1, {Motion: Forward}: 1, {Motion: Affine}: 1,
		{Motion: Rotation}: 3, {Motion: Still}: 3, {Planar: 1}: 3, {Noise: 1}: 0, {Outliers: 0.1}: 0,
	} {
		scene.Matches = 50
		var svd mat.SVD
		svd.Factorize(scene.Simulate(rng).Moments(), mat.SVDNone)
		if got := 9 - svd.Rank(1e-13); got != want {
			t.Errorf("%+v: nullity %d, want %d", scene, got, want)
		}
	}
}
