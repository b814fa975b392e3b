package spca

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/spca/internal/columns"
)

// strip is the number of columns loaded at a time, so that the second pass over a
// wide table finds them in cache.
const strip = 512

// loadSamples sets B to the centred samples over √(m − 1).
func (a *Analyzer) loadSamples(data mat.Matrix) error {
	f := &a.factor
	m, n := data.Dims()
	f.resize(m, n)
	table := f.b
	if dense, ok := data.(*mat.Dense); ok {
		table = dense.RawMatrix()
	} else {
		for i := range m {
			if rowOf(row(table, i), data, i); a.spend(n / 2) {
				return errStopped
			}
		}
	}
	for lo := 0; lo < n; lo += strip {
		if err := a.loadStrip(table, lo, min(lo+strip, n)); err != nil {
			return err
		}
	}
	return nil
}

func (a *Analyzer) loadStrip(table blas64.General, lo, hi int) error {
	// Moments about the first sample are exactly zero for a constant column,
	// and cancel little however far from zero a column lies.
	sums, squares, factors, means := a.x[lo:hi], a.variances[lo:hi], a.cx[lo:hi], a.result.Means[lo:hi]
	copy(means, row(table, 0)[lo:])
	clear(sums)
	clear(squares)
	for i := 1; i < table.Rows; i++ {
		if columns.AddMoments(sums, squares, row(table, i)[lo:hi], means); a.spend(len(sums)/4 + 4) {
			return errStopped
		}
	}
	m := float64(table.Rows)
	perSample, perFreedom, root := 1/m, 1/(m-1), 1/math.Sqrt(m-1)
	for j, sum := range sums {
		shift := sum * perSample
		mean, deviation := means[j]+shift, math.Sqrt((squares[j]-sum*shift)*perFreedom)
		if !(squares[j] > 1e-280 && squares[j] < 1e280) {
			var err error
			if mean, deviation, err = a.awkwardColumn(table, lo+j); err != nil {
				return err
			}
		}
		factors[j] = root * a.setMoments(lo+j, mean, deviation)
	}
	a.spend(8 * len(sums)) // the roots and quotients
	for i := range table.Rows {
		if columns.Standardize(row(a.factor.b, i)[lo:hi], row(table, i)[lo:hi], means, factors); a.spend(len(sums)/4 + 4) {
			return errStopped
		}
	}
	return nil
}

// awkwardColumn is moments for column j of a table, which may not be finite.
func (a *Analyzer) awkwardColumn(table blas64.General, j int) (mean, deviation float64, err error) {
	values := a.factor.y
	for i := range values {
		values[i] = row(table, i)[j]
		if err := checkFinite(i, j, values[i]); err != nil {
			return 0, 0, err
		}
	}
	if a.spend(4 * len(values)) {
		return 0, 0, errStopped
	}
	return moments(values, len(values))
}

// moments returns, at any scale, the mean and the standard deviation of m samples
// that are the given values and otherwise zero.
func moments(values []float64, m int) (mean, deviation float64, err error) {
	origin, peak := 0.0, vector.MaxAbs(values)
	if peak == 0 {
		return 0, 0, nil
	} else if len(values) == m {
		origin = values[0]
	}
	_, exponent := math.Frexp(peak)
	scale := math.Ldexp(1, min(-exponent, 1000)) // exact
	for _, v := range values {
		mean += v*scale - origin*scale
	}
	mean = origin*scale + mean/float64(m)
	squares := float64(m-len(values)) * mean * mean
	for _, v := range values {
		squares += (v*scale - mean) * (v*scale - mean)
	}
	if math.Sqrt(squares)/scale > math.MaxFloat64 {
		return 0, 0, errOverflow
	}
	return mean / scale, math.Sqrt(squares/float64(m-1)) / scale, nil
}

// setMoments records those of variable j, and returns the factor that it takes.
func (a *Analyzer) setMoments(j int, mean, deviation float64) (factor float64) {
	variance, scale := deviation*deviation, 1.0
	switch {
	case deviation <= 0x1p-51*math.Abs(mean) || deviation <= 1e-307: // constant but for rounding
		variance = 0
	case a.options.Standardize:
		variance, scale, factor = 1, deviation, 1/deviation
	default:
		factor = 1
	}
	a.variances[j], a.result.Means[j], a.result.Scales[j] = variance, mean, scale
	return factor
}
