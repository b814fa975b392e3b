package spca

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/spca/internal/columns"
)

// rowOf returns row i of data: its own storage if it shows it, or else a copy
// in the covariance's row.
func (a *Analyzer) rowOf(data mat.Matrix, i int) []float64 {
	if viewer, ok := data.(*mat.Dense); ok {
		return viewer.RawRowView(i)
	}
	row := a.c.row(i)
	for j := range row {
		row[j] = data.At(i, j)
	}
	return row
}

// loadSamples sets B to the centred samples over √(m − 1), and fills in the
// variances, means and scales.
func (a *Analyzer) loadSamples(data mat.Matrix) error {
	// Moments about the first sample are exactly zero for a constant column,
	// and cancel little however far from zero a column lies.
	m, r := float64(a.c.Rows), &a.result
	sums, squares, factors := a.x, a.variances, a.cx
	copy(r.Means, a.rowOf(data, 0))
	clear(sums)
	clear(squares)
	for i := 1; i < a.c.Rows; i++ {
		columns.AddMoments(sums, squares, a.rowOf(data, i), r.Means)
	}
	perSample, perFreedom, root := 1/m, 1/(m-1), 1/math.Sqrt(m-1)
	for j, sum := range sums {
		shift := sum * perSample
		deviation := math.Sqrt((squares[j] - sum*shift) * perFreedom)
		if !(squares[j] > 1e-280 && squares[j] < 1e280) {
			var err error
			if shift, deviation, err = spread(data, j); err != nil {
				return err
			}
		}
		r.Means[j] += shift
		r.Scales[j], factors[j], a.variances[j] = 1, root, deviation*deviation
		switch {
		case deviation <= max(0x1p-51*math.Abs(r.Means[j]), 1e-307): // constant but for rounding
			factors[j], a.variances[j] = 0, 0
		case a.options.Standardize:
			r.Scales[j], factors[j], a.variances[j] = deviation, root/deviation, 1
		}
	}
	for i := range a.c.Rows {
		columns.Standardize(a.c.row(i), a.rowOf(data, i), r.Means, factors)
	}
	return nil
}

// spread returns the mean of column j less its first entry, and its standard
// deviation, at any scale.
func spread(data mat.Matrix, j int) (shift, deviation float64, err error) {
	m, _ := data.Dims()
	first := data.At(0, j)
	for i := range m {
		if err := checkFinite(i, j, data.At(i, j)); err != nil {
			return 0, 0, err
		}
		shift += (data.At(i, j) - first) / float64(m)
	}
	for i := range m {
		deviation = math.Hypot(deviation, data.At(i, j)-first-shift)
	}
	if !(deviation <= math.MaxFloat64) {
		return 0, 0, errOverflow
	}
	return shift, deviation / math.Sqrt(float64(m-1)), nil
}

var errOverflow = fmt.Errorf("spca: %w: the variance overflows; rescale the data", linalg.ErrNotFinite)

func checkFinite(i, j int, v float64) error {
	if vector.Finite(v) {
		return nil
	}
	return fmt.Errorf("spca: %w: entry (%d, %d) is %v", linalg.ErrNotFinite, i, j, v)
}

// loadCovariance is loadSamples for data that are C.
func (a *Analyzer) loadCovariance(data mat.Matrix) error {
	r, deviations, factors := &a.result, a.x, a.cx
	for i := range a.c.Rows {
		row := a.c.row(i)
		copy(row, a.rowOf(data, i))
		for j, v := range row {
			if v-v != 0 {
				return checkFinite(i, j, v)
			}
		}
		if row[i] < 0 {
			return fmt.Errorf("spca: %w: the variance at (%d, %d) is %v", ErrNotCovariance, i, i, row[i])
		}
		a.variances[i], deviations[i] = row[i], math.Sqrt(row[i])
		r.Means[i], r.Scales[i] = 0, 1
	}
	if err := a.c.checkPairs(deviations); err != nil || !a.options.Standardize {
		return err
	}
	for j, deviation := range deviations {
		if factors[j] = 0; deviation > 0 {
			r.Scales[j], factors[j], a.variances[j] = deviation, 1/deviation, 1
		}
	}
	for i, factor := range factors {
		row := a.c.row(i)
		columns.Standardize(row, row, r.Means, factors)
		kernel.Scale(row, factor, row)
	}
	return nil
}

// checkPairs requires symmetry up to rounding, and correlations within ±1 up to
// the rounding of a printed table.
func (c *covariance) checkPairs(deviations []float64) error {
	// A column that is constant but for rounding can have a variance of zero and
	// covariances that are not.
	noise := 1e-14 * math.Pow(slices.Max(deviations), 2)
	for i, deviation := range deviations {
		for j, lower := range c.row(i)[:i] {
			upper, bound := c.Data[j*c.Stride+i], deviation*deviations[j]
			if math.Abs(lower) > 1.01*bound+noise && math.Abs(lower-upper) <= 1e-9*math.Abs(lower) {
				return fmt.Errorf("spca: %w: entry (%d, %d) is %v, a correlation beyond ±1", ErrNotCovariance, j, i, upper)
			}
			if math.Abs(lower-upper) > 1e-9*bound+noise {
				return fmt.Errorf("spca: %w: entry (%d, %d) is %v but entry (%d, %d) is %v", linalg.ErrAsymmetric, j, i, upper, i, j, lower)
			}
		}
	}
	return nil
}
