package linalg

import (
	"fmt"
	"math"

	"github.com/proxystep/proxystep/internal/kernel/small"
)

// The decompositions run inside solves, so their errors are made in advance.
var (
	errEntryNotFinite = fmt.Errorf("linalg: an entry of the matrix to decompose is %w", ErrNotFinite)
	errValueOverflow  = fmt.Errorf("linalg: an eigenvalue or singular value overflows, and is %w", ErrNotFinite)
	errNotDiagonal    = fmt.Errorf("linalg: QR iteration: %w", ErrNoConvergence)
)

// SVD3 computes the singular value decomposition of a 3×3 matrix,
//
//	A = Σ s[k]·uₖvₖᵀ,  s[0] ≥ s[1] ≥ s[2] ≥ 0,
//
// where uₖ and vₖ are row k of ut and vt, and all matrices are row-major. The
// factors are orthonormal whatever the rank, and reproduce A to a few ulps of
// its norm at any scale. ut or vt may be a. A NaN or an infinity gives
// [ErrNotFinite].
func SVD3(ut *[9]float64, s *[3]float64, vt, a *[9]float64) error {
	if small.InRange(small.SumSquares3(a)) {
		small.SVD3(ut, s, vt, a)
		return nil
	}
	var scaled [9]float64
	unit, finite := small.Rescale(scaled[:], a[:])
	if !finite {
		return errEntryNotFinite
	}
	small.SVD3(ut, s, vt, &scaled)
	return restoreScale(s[:], unit)
}

// SVD4 is [SVD3] for a 4×4 matrix.
func SVD4(ut *[16]float64, s *[4]float64, vt, a *[16]float64) error {
	if small.InRange(small.SumSquares4(a)) {
		small.SVD4(ut, s, vt, a)
		return nil
	}
	var scaled [16]float64
	unit, finite := small.Rescale(scaled[:], a[:])
	if !finite {
		return errEntryNotFinite
	}
	small.SVD4(ut, s, vt, &scaled)
	return restoreScale(s[:], unit)
}

// Eigen3 computes the eigendecomposition of a symmetric 3×3 matrix,
//
//	A = Σ vals[k]·vₖvₖᵀ,  vals[0] ≥ vals[1] ≥ vals[2],
//
// where vₖ is row k of vecs, and both matrices are row-major. The upper
// triangle of a defines A. The vectors are orthonormal, and reproduce A to a
// few ulps of its norm at any scale. vecs may be a. A NaN or an infinity in
// either triangle gives [ErrNotFinite].
func Eigen3(vals *[3]float64, vecs, a *[9]float64) error {
	var scaled [9]float64
	unit, finite := rescaleSymmetric(scaled[:], a[:], 3)
	if !finite {
		return errEntryNotFinite
	}
	small.Eigen3(vals, vecs, &scaled)
	return restoreScale(vals[:], unit)
}

// Eigen4 is [Eigen3] for a 4×4 matrix.
func Eigen4(vals *[4]float64, vecs, a *[16]float64) error {
	var scaled [16]float64
	unit, finite := rescaleSymmetric(scaled[:], a[:], 4)
	if !finite {
		return errEntryNotFinite
	}
	small.Eigen4(vals, vecs, &scaled)
	return restoreScale(vals[:], unit)
}

// rescaleSymmetric is [small.Rescale] for the symmetric matrix of order n that
// has the upper triangle of a.
func rescaleSymmetric(dst, a []float64, n int) (unit float64, finite bool) {
	var unused float64
	for i := range n {
		for j := range i {
			unused += 0 * a[i*n+j]
			dst[i*n+j], dst[j*n+i] = a[j*n+i], a[j*n+i]
		}
		dst[i*n+i] = a[i*n+i]
	}
	if math.IsNaN(unused) {
		return 0, false
	}
	return small.Rescale(dst, dst)
}

// restoreScale multiplies falling values by unit.
func restoreScale(values []float64, unit float64) error {
	for k := range values {
		values[k] *= unit
	}
	if values[0] > math.MaxFloat64 || values[len(values)-1] < -math.MaxFloat64 {
		return errValueOverflow
	}
	return nil
}
