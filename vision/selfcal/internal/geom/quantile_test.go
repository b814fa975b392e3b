package geom

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestQuantileMatchesSorting(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		x, levels, share := make([]float64, 1+rng.IntN(60)), 1+rng.IntN(40), rng.Float64()
		for i := range x {
			x[i] = math.Log(float64(rng.IntN(levels))) // with ties and infinities
		}
		want := slices.Sorted(slices.Values(x))[int(share*float64(len(x)))]
		if got := Quantile(x, share); got != want {
			t.Fatalf("quantile %v of %v is %v, want %v", share, x, got, want)
		}
	}
}
