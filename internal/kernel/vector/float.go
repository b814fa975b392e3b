package vector

import "math"

// Finite reports whether v is neither NaN nor infinite.
func Finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// MaxAbs returns max|x[i]|, which is NaN if any entry is. It compares bit
// patterns, which is quick and ranks NaN above all.
func MaxAbs(x []float64) float64 {
	var peak uint64
	for _, v := range x {
		peak = max(peak, math.Float64bits(v)<<1)
	}
	return math.Float64frombits(peak >> 1)
}
