package geom

import "math"

// Cholesky overwrites the lower triangle of the row-major n×n matrix a with L,
// where A = LLᵀ. It reports whether A is positive definite.
func Cholesky(a []float64, n int) bool {
	for i := range n {
		row := a[i*n : i*n+i+1]
		Forward(row[:i], a, n)
		pivot := row[i]
		for _, v := range row[:i] {
			pivot -= v * v
		}
		if !(pivot > 0) {
			return false
		}
		row[i] = math.Sqrt(pivot)
	}
	return true
}

// Forward replaces x by L⁻¹x, where L is the leading len(x) rows of a factor
// with the given stride.
func Forward(x, l []float64, stride int) {
	for i, sum := range x {
		row := l[i*stride : i*stride+i+1]
		for k, v := range x[:i] {
			sum -= row[k] * v
		}
		x[i] = sum / row[i]
	}
}

// Backward replaces x by L⁻ᵀx.
func Backward(x, l []float64, stride int) {
	for i := len(x) - 1; i >= 0; i-- {
		row := l[i*stride : i*stride+i+1]
		x[i] /= row[i]
		for k, v := range row[:i] {
			x[k] -= v * x[i]
		}
	}
}

// Solve replaces x by (LLᵀ)⁻¹x.
func Solve(x, l []float64) {
	Forward(x, l, len(x))
	Backward(x, l, len(x))
}

// InvertFactor overwrites the n×n factor L with L⁻¹.
func InvertFactor(l []float64, n int) {
	for i := range n {
		row := l[i*n : i*n+i+1]
		over := 1 / row[i]
		for j := range i {
			var sum float64
			for k := j; k < i; k++ {
				sum += row[k] * l[k*n+j]
			}
			row[j] = -over * sum
		}
		row[i] = over
	}
}
