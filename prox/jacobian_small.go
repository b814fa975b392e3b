package prox

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/proxystep/proxystep/kernel"
)

// maxFormed is the length of the greatest square matrices whose Jacobian is
// quicker to form than to apply by its factors.
const maxFormed = 16

// formedJacobian holds J itself, for small square matrices. It sums
// J = I − Σ c·bbᵀ over the directions b on which K is not zero.
type formedJacobian struct {
	shrinkage
	matrix blas64.General
	terms  blas64.General // a row for each b
	scaled []float64      // a column for each −c·b, in rows of maxTerms
}

// maxTerms allows for an eigenvector of K for each entry, and a mean for each pool.
const maxTerms = maxFormed + 2

func newFormedJacobian(f shrinkage) *formedJacobian {
	n := f.shape.Dim()
	return &formedJacobian{
		shrinkage: f,
		matrix:    blas64.General{Rows: n, Cols: n, Stride: n, Data: make([]float64, n*n)},
		terms:     blas64.General{Cols: n, Stride: n, Data: make([]float64, maxTerms*n)},
		scaled:    make([]float64, n*maxTerms),
	}
}

func (j *formedJacobian) Linearize(diagonal, x []float64, t float64) bool {
	n := j.matrix.Rows
	mustFit(n, diagonal, x)
	if j.factorize(x, t); j.rank == 0 {
		clear(diagonal)
		clear(j.matrix.Data)
		return true
	}
	j.terms.Rows = 0
	j.addDiagonal()
	for k := range j.sigma {
		for l := k + 1; l < len(j.sigma); l++ {
			symmetric, skew := j.pair(k, l)
			if !j.shape.symmetric || j.signs[k] == j.signs[l] {
				j.addPair(symmetric, k, l, 1)
			}
			if !j.shape.symmetric || j.signs[k] != j.signs[l] {
				j.addPair(skew, k, l, -1)
			}
		}
	}
	for i := range n {
		row := j.matrix.Data[i*n:][:n]
		kernel.SumRows(row, j.terms, j.scaled[i*maxTerms:][:j.terms.Rows])
		row[i]++
		diagonal[i] = share(row[i], 1)
	}
	return false
}

// addDiagonal adds the terms that remove each uₖvₖᵀ that is not free, and those
// that give back the mean of each pool.
func (j *formedJacobian) addDiagonal() {
	n, first := j.terms.Cols, 0
	for _, size := range j.runs {
		if size > 1 {
			for k := first; k < first+size; k++ {
				j.addPair(0.5, k, k, 1)
			}
			pool := j.terms.Data[(j.terms.Rows-size)*n:]
			sum := pool[size*n:][:n]
			copy(sum, pool)
			for k := 1; k < size; k++ {
				kernel.Axpy(sum, 1, pool[k*n:][:n])
			}
			j.keep(-0.25/float64(size), sum)
		}
		first += size
	}
	for k := j.rank; k < len(j.sigma); k++ {
		j.addPair(0.5, k, k, 1)
	}
}

// addPair adds the term with b = (uₖvₗᵀ + sign·uₗvₖᵀ)/√2.
func (j *formedJacobian) addPair(c float64, k, l int, sign float64) {
	if c == 0 {
		return
	}
	r := len(j.sigma)
	uk, ul, vk, vl := j.ut[k*r:][:r], j.ut[l*r:][:r], j.vt[k*r:][:r], j.vt[l*r:][:r]
	b, at := j.terms.Data[j.terms.Rows*j.terms.Cols:][:j.terms.Cols], 0
	for row := range r {
		p, q, first := uk[row], sign*ul[row], 0
		if j.shape.symmetric {
			b[at] = p*vl[row] + q*vk[row]
			p, q, first, at = math.Sqrt2*p, math.Sqrt2*q, row+1, at+1
		}
		for col := first; col < r; col++ {
			b[at] = p*vl[col] + q*vk[col]
			at++
		}
	}
	j.keep(c/2, b)
}

// keep counts the next row of terms, which is b.
func (j *formedJacobian) keep(c float64, b []float64) {
	for i, v := range b {
		j.scaled[i*maxTerms+j.terms.Rows] = -c * v
	}
	j.terms.Rows++
}

func (j *formedJacobian) Apply(dst, v []float64) { kernel.SumRows(dst, j.matrix, v) }
