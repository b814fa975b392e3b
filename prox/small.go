package prox

import (
	"math"

	"github.com/proxystep/proxystep/internal/kernel/small"
	"github.com/proxystep/proxystep/linalg"
)

// shrink3x3 is shrinkRect for a 3×3 matrix, without forming U: the columns of
// X·V are σₖuₖ already, and need only be shortened.
func shrink3x3(dst []float64, x *[9]float64, weights []float64, t float64) float64 {
	unit := 1.0
	if !small.InRange(small.SumSquares3(x)) {
		var scaled [9]float64
		var finite bool
		if unit, finite = small.Rescale(scaled[:], x[:]); !finite {
			return undefined(dst)
		}
		x = &scaled
	}
	var f small.Axes3
	f.Factorize(x)
	var values, inverses [3]float64
	var runs [3]int
	for k := range values {
		length := math.Sqrt(f.B[k].Dot(f.B[k]))
		values[k], inverses[k] = unit*length, 1/(length+small.Tiny)
	}
	sum := shrinkSorted(values[:], weights, t, runs[:])
	if dst == nil {
		return sum
	}
	v0 := f.V[0].Scale(values[0] * inverses[0])
	v1 := f.V[1].Scale(values[1] * inverses[1])
	v2 := f.V[2].Scale(values[2] * inverses[2])
	r0 := small.Mix(f.B[0].X, v0, f.B[1].X, v1, f.B[2].X, v2)
	r1 := small.Mix(f.B[0].Y, v0, f.B[1].Y, v1, f.B[2].Y, v2)
	r2 := small.Mix(f.B[0].Z, v0, f.B[1].Z, v1, f.B[2].Z, v2)
	small.SetRows3((*[9]float64)(dst), r0, r1, r2)
	return sum
}

// shrinkSym4 is shrinkSym for a 4×4 matrix in range, without forming its
// eigenvectors.
func shrinkSym4(dst []float64, x *[10]float64, weights []float64, t float64) float64 {
	var (
		f                  small.Axes4
		upper              [10]float64
		values, magnitudes [4]float64
		order, runs        [4]int
	)
	scaleOffDiagonal(&upper, 1/math.Sqrt2, x)
	f.Factorize(&values, &upper)
	sum := shrinkSigned(values[:], weights, t, magnitudes[:], order[:], runs[:])
	if dst != nil {
		f.Compose(&upper, &values)
		scaleOffDiagonal((*[10]float64)(dst), math.Sqrt2, &upper)
	}
	return sum
}

func scaleOffDiagonal(dst *[10]float64, c float64, x *[10]float64) {
	dst[0], dst[1], dst[2], dst[3] = x[0], c*x[1], c*x[2], c*x[3]
	dst[4], dst[5], dst[6] = x[4], c*x[5], c*x[6]
	dst[7], dst[8] = x[7], c*x[8]
	dst[9] = x[9]
}

// shrinkOnStack serves the other 3×3 and 4×4 matrices.
func (h *MatrixNorm) shrinkOnStack(dst, x []float64, t float64) float64 {
	var (
		ut, vt             [16]float64
		values, magnitudes [4]float64
		order, runs        [4]int
		err                error
	)
	n := h.shape.rows
	f := spectrum{ut[:n*n], vt[:n*n], values[:n], magnitudes[:n], order[:n], runs[:n]}
	if !h.shape.symmetric {
		if linalg.SVD4(&ut, &values, &vt, (*[16]float64)(x)) != nil {
			return undefined(dst)
		}
		return f.shrinkRect(dst, h.weights, t)
	}
	unpackUpper(f.ut, x, n)
	if n == 3 {
		err = linalg.Eigen3((*[3]float64)(f.values), (*[9]float64)(f.vt), (*[9]float64)(f.ut))
	} else {
		err = linalg.Eigen4(&values, &vt, &ut)
	}
	if err != nil {
		return undefined(dst)
	}
	return f.shrinkSym(dst, h.weights, t)
}
