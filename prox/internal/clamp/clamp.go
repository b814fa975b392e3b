// Package clamp holds the pass over a vector that non-negativity is made of. It
// follows the conventions of package kernel.
package clamp

import "math"

// piece is the most entries that one call of assembly takes, since the runtime
// cannot interrupt it.
const piece = 1 << 13

// Above sets dst[i] = max(x[i] − level, 0), for a level ≥ 0, and returns their
// sum. An entry that is not finite stays so, even −Inf. dst may be x.
func Above(dst, x []float64, level float64) (sum float64) {
	halfLevel := 0.5 * min(level, math.MaxFloat64)
	for i := 0; i < len(x); i += piece {
		end := min(i+piece, len(x))
		sum += above(dst[i:end], x[i:end], halfLevel)
	}
	return sum
}

// aboveGo adds half the difference to its magnitude, which needs no branch and
// cannot overflow.
func aboveGo(dst, x []float64, halfLevel float64) (sum float64) {
	for i, v := range x[:len(dst)] {
		v = 0.5*v - halfLevel
		v += math.Abs(v)
		dst[i] = v
		sum += v
	}
	return sum
}
