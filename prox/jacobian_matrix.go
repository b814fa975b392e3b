package prox

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/proxystep/proxystep/kernel"
)

// matrixJacobian applies K = I − J in the basis of the singular vectors. It
// works on the matrix or its transpose, whichever is wide: r×c, with r ≤ c.
type matrixJacobian struct {
	shrinkage
	r, c   int
	places []place
	u, v   []float64 // the transposes of ut and vt

	// K takes m, in that basis, to same[k,l]·m[k,l] + cross[k,l]·m[l,k], less the
	// pools' means on the diagonal, plus rest[k] times all of row k.
	same, cross, rest []float64

	m, n, wide, spare []float64
}

// A place is where the wide matrix has an entry of x.
type place struct{ row, col int }

// NewJacobian implements [Differentiable].
func (h *MatrixNorm) NewJacobian(int) Jacobian { return newMatrixJacobian(h.shape, h.weights, false) }

func newMatrixJacobian(s Shape, weights []float64, cone bool) Jacobian {
	if s.rows == s.cols && s.Dim() <= maxFormed {
		return newFormedJacobian(newShrinkage(s, weights, cone))
	}
	r, c := s.MaxRank(), max(s.rows, s.cols)
	square := func() []float64 { return make([]float64, r*r) }
	wide := func() []float64 { return make([]float64, r*c) }
	j := &matrixJacobian{
		shrinkage: newShrinkage(s, weights, cone), r: r, c: c, u: square(), v: wide(),
		same: square(), cross: square(), rest: make([]float64, r),
		m: square(), n: square(), wide: wide(), spare: wide(),
	}
	for row := range s.rows {
		for col := range s.cols {
			if s.rows > s.cols {
				j.places = append(j.places, place{col, row})
			} else if col >= row || !s.symmetric {
				j.places = append(j.places, place{row, col})
			}
		}
	}
	return j
}

func (j *matrixJacobian) Linearize(diagonal, x []float64, t float64) bool {
	mustFit(len(j.places), diagonal, x)
	if j.factorize(x, t); j.rank == 0 {
		clear(diagonal)
		return true
	}
	r := j.r
	transpose(j.u, j.ut, r)
	transpose(j.v, j.vt, r)
	for k := range r {
		if j.c > r {
			j.rest[k] = j.outside(k)
		}
		j.same[k*r+k] = 1 - j.rest[k]
	}
	for k := range r {
		for l := k + 1; l < r; l++ {
			symmetric, skew := j.pair(k, l)
			j.same[k*r+l], j.same[l*r+k] = (symmetric+skew)/2-j.rest[k], (symmetric+skew)/2-j.rest[l]
			j.cross[k*r+l], j.cross[l*r+k] = (symmetric-skew)/2, (symmetric-skew)/2
		}
	}
	k := 0
	for _, size := range j.runs {
		if size == 1 {
			j.same[k*r+k] = -j.rest[k]
		}
		k += size
	}
	j.estimate(diagonal)
	return false
}

// estimate sets diagonal to what it would be if K were diagonal in the basis of
// the singular vectors. The exact one costs r times as much.
func (j *matrixJacobian) estimate(diagonal []float64) {
	r := j.r
	copy(j.n, j.same)
	if j.shape.symmetric {
		for k, a := range j.signs {
			for l, b := range j.signs {
				j.n[k*r+l] += a * b * j.cross[k*r+l]
			}
		}
	}
	for k := range j.rank {
		if size := j.poolSize(k); size > 1 {
			j.n[k*r+k] -= 1 / float64(size)
		}
	}
	multiply(j.spare, j.vt, j.vt)
	product(j.wide, j.n, j.spare, r)
	for k, rest := range j.rest {
		for i := range j.c {
			j.wide[k*j.c+i] += rest
		}
	}
	multiply(j.m, j.u, j.u)
	product(j.spare, j.m, j.wide, r)
	for i, p := range j.places {
		diagonal[i] = min(max(1-j.spare[p.row*j.c+p.col], 0), 1)
	}
}

func (j *matrixJacobian) poolSize(k int) int {
	end := k + 1
	for end < j.rank && j.pool[end] == j.pool[k] {
		end++
	}
	return end - j.pool[k]
}

func (j *matrixJacobian) Apply(dst, v []float64) {
	mustFit(len(j.places), dst, v)
	if j.rank == 0 {
		clear(dst)
		return
	}
	r, c := j.r, j.c
	j.toBasis(v)
	for k := range r {
		for l := range r {
			j.n[k*r+l] = j.same[k*r+l]*j.m[k*r+l] + j.cross[k*r+l]*j.m[l*r+k]
		}
	}
	first := 0
	for _, size := range j.runs {
		if size > 1 {
			var mean float64
			for k := first; k < first+size; k++ {
				mean += j.m[k*r+k] / float64(size)
			}
			for k := first; k < first+size; k++ {
				j.n[k*r+k] -= mean
			}
		}
		first += size
	}
	product(j.spare, j.n, j.vt, r)
	if c > r {
		for k, rest := range j.rest {
			kernel.Axpy(j.spare[k*c:][:c], rest, j.wide[k*c:][:c])
		}
	}
	product(j.wide, j.u, j.spare, r)
	if j.shape.rows <= j.shape.cols && !j.shape.symmetric {
		kernel.Combine(dst, 1, v, -1, j.wide)
		return
	}
	for i, p := range j.places {
		if entry := j.wide[p.row*c+p.col]; j.mirrored(p) {
			dst[i] = v[i] - (entry+j.wide[p.col*c+p.row])*(1/math.Sqrt2)
		} else {
			dst[i] = v[i] - entry
		}
	}
}

// mirrored reports whether an entry of x stands for two of the matrix.
func (j *matrixJacobian) mirrored(p place) bool { return j.shape.symmetric && p.row != p.col }

// toBasis sets m = UᵀEV, for the matrix E that e holds, and wide = UᵀE unless E is
// square.
func (j *matrixJacobian) toBasis(e []float64) {
	r, c := j.r, j.c
	if i, ok := onlyNonzero(e); ok && r == c {
		p, entry := j.places[i], e[i]
		if j.mirrored(p) {
			entry *= 1 / math.Sqrt2
		}
		mirror := entry * indicator(j.mirrored(p))
		for k := range r {
			kernel.Combine(j.m[k*r:][:r], entry*j.u[p.row*r+k], j.v[p.col*r:][:r], mirror*j.u[p.col*r+k], j.v[p.row*r:][:r])
		}
		return
	}
	for i, p := range j.places {
		entry := e[i]
		if j.mirrored(p) {
			entry *= 1 / math.Sqrt2
			j.spare[p.col*c+p.row] = entry
		}
		j.spare[p.row*c+p.col] = entry
	}
	product(j.wide, j.ut, j.spare, r)
	product(j.m, j.wide, j.v, r)
}

// product sets dst = AB, where dst and A have the given number of rows.
func product(dst, a, b []float64, rows int) {
	inner, cols := len(a)/rows, len(dst)/rows
	for i := range rows {
		kernel.SumRows(dst[i*cols:][:cols], blas64.General{Rows: inner, Cols: cols, Stride: cols, Data: b}, a[i*inner:][:inner])
	}
}

// transpose sets dst = Aᵀ, where A has the given number of rows.
func transpose(dst, a []float64, rows int) {
	cols := len(a) / rows
	for i := range rows {
		for k, v := range a[i*cols:][:cols] {
			dst[k*rows+i] = v
		}
	}
}
