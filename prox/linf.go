package prox

import (
	"math"

	"github.com/proxystep/proxystep/internal/kernel/vector"
)

// LInf is h(x) = w·max|x[i]|, for vectors of any length. It levels the largest
// magnitudes.
type LInf struct{ weight float64 }

// NewLInf returns the l-infinity norm with weight w ≥ 0.
func NewLInf(w float64) (*LInf, error) {
	if err := checkWeight("l-infinity", w); err != nil {
		return nil, err
	}
	return &LInf{w}, nil
}

// Value returns h(x).
func (h *LInf) Value(x []float64) float64 { return h.weight * vector.MaxAbs(x) }

// Prox clips x at the level that takes t·w off its l1 norm, and returns h(dst).
func (h *LInf) Prox(dst, x []float64, t float64) float64 {
	mustFit(len(x), dst, x)
	largest, excess := vector.MaxAbs(x), t*h.weight
	if !vector.Finite(largest) {
		return undefined(dst)
	}

	// What is clipped off is a convex, piecewise linear function of the level.
	// From below, Newton's method passes a kink at every step and ends on the
	// root.
	level := max(largest-excess, 0)
	for previous := len(x) + 1; ; {
		clipped, above := clippedOff(x, level)
		if above == 0 || above >= previous {
			break
		}
		level, previous = level+max(clipped-excess, 0)/float64(above), above
	}
	if level == 0 {
		clear(dst)
		return 0
	}
	for i, v := range x {
		dst[i] = clampMagnitude(v, level)
	}
	return h.weight * level
}

// clippedOff returns Σ max(|x[i]| − level, 0) and the number of its positive terms.
func clippedOff(x []float64, level float64) (sum float64, count int) {
	for _, v := range x {
		over := math.Abs(v - clampMagnitude(v, level))
		sum += over
		count += int(-math.Float64bits(over) >> 63)
	}
	return sum, count
}
