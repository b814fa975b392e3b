package multiview

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// ShapeError returns the RMS distance between the true points and the estimate
// after the best similarity, relative to the true points' RMS radius. It lies
// between 0 and 1. The similarity may not reflect, so a mirror image is wrong.
func ShapeError(estimate, truth [][3]float64) float64 {
	x, y := centered(estimate), centered(truth)
	var cross, u, v, turned mat.Dense
	cross.Mul(x.T(), y)
	var svd mat.SVD
	if !svd.Factorize(&cross, mat.SVDFull) {
		return 1
	}
	svd.UTo(&u)
	svd.VTo(&v)
	sign := math.Copysign(1, mat.Det(&u)*mat.Det(&v))
	values := svd.Values(nil)
	scale := (values[0] + values[1] + sign*values[2]) / math.Pow(x.Norm(2), 2)
	turned.Product(x, &u, mat.NewDiagDense(3, []float64{scale, scale, sign * scale}), v.T())
	turned.Sub(&turned, y)
	return turned.Norm(2) / y.Norm(2)
}

// ShapeError is the function of that name for the placed points of an estimate
// of s.
func (s Scene) ShapeError(points [][3]float64, placed []bool) float64 {
	var estimate, truth [][3]float64
	for j, ok := range placed {
		if ok {
			estimate, truth = append(estimate, points[j]), append(truth, s.Points[j])
		}
	}
	if len(truth) < 4 {
		return 1
	}
	return ShapeError(estimate, truth)
}

// FocalError returns the median over the views of the relative error in the
// focal length.
func (s Scene) FocalError(focal func(view int) float64) float64 {
	errors := make([]float64, len(s.Focals))
	for view, f := range s.Focals {
		errors[view] = math.Abs(focal(view)/f - 1)
	}
	return Median(errors)
}

// Median returns the median of x, which is not empty.
func Median(x []float64) float64 {
	x = slices.Sorted(slices.Values(x))
	return (x[(len(x)-1)/2] + x[len(x)/2]) / 2
}

// centered returns the points as rows, less their mean.
func centered(points [][3]float64) *mat.Dense {
	m := mat.NewDense(len(points), 3, nil)
	for j := range points {
		m.SetRow(j, points[j][:])
	}
	for k := range 3 {
		mean := stat.Mean(mat.Col(nil, k, m), nil)
		for j := range points {
			m.Set(j, k, points[j][k]-mean)
		}
	}
	return m
}

// Intrinsics returns the K of a metric camera, from the Cholesky factor of
// (MMᵀ)⁻¹ = K⁻ᵀK⁻¹, where M is the camera's left block. It is zero if M is
// singular.
func Intrinsics(p [3][4]float64) (k [3][3]float64) {
	var m, conic mat.Dense
	m.ReuseAs(3, 3)
	for i := range p {
		m.SetRow(i, p[i][:3])
	}
	if m.Inverse(&m) != nil {
		return k
	}
	conic.Mul(m.T(), &m)
	var chol mat.Cholesky
	var upper mat.TriDense
	if !chol.Factorize(mat.NewSymDense(3, conic.RawMatrix().Data)) || upper.InverseTri(chol.RawU()) != nil {
		return k
	}
	for i := range k {
		for j := range k {
			k[i][j] = upper.At(i, j) / upper.At(2, 2)
		}
	}
	return k
}
