package cloud

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestTrueHypothesesAgreeWithoutNoise(t *testing.T) {
	const inliers, outliers, side = 6, 3, 9
	s := Simulate(rand.New(rand.NewPCG(1, 1)), inliers, outliers, 0)
	if got := s.Correct(s.Hypotheses()); got != inliers {
		t.Fatalf("%d true hypotheses, want %d", got, inliers)
	}
	m := s.Affinity(5)
	for i, a := range s.Partner {
		for j, b := range s.Partner[:i] {
			if a >= 0 && b >= 0 && math.Abs(m.At(i*side+a, j*side+b)-4.5) > 1e-12 {
				t.Errorf("affinity of true matches %d and %d is %v", i, j, m.At(i*side+a, j*side+b))
			}
		}
	}
}
