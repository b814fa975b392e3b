package jacobi

import "math"

const (
	// quiet bounds the squares of a rotation's sine, and of the cosine between its
	// vectors, if it is to disturb other pairs by no more than rounding does.
	quiet = 0x1p-54
	// tiny is far below any product of two squared lengths that have not vanished,
	// and its own square does not underflow.
	tiny = 0x1p-500
	// vanished is a squared length far below the rounding error of a matrix in range.
	vanished = 0x1p-190
	// maxSweeps is some four times what the hardest matrices tried take.
	maxSweeps = 60
)

// orthogonal returns the squared cosine, between vectors of length n, that may be
// all rounding error.
func orthogonal(n int) float64 { return 0x1p-106 * float64(max(n, 4)) }

// converge orthogonalises count vectors by rounds. A round rotates neighbours, from
// the first or from the second vector on, and makes them change places, so in any
// count rounds each meets every other. That many quiet rounds end the work.
func converge(count int, round func(first int) (loud bool)) {
	if count < 2 {
		return
	}
	for k, calm := 0, 0; calm < count && k < maxSweeps*count; k++ {
		if calm++; k%2+1 < count && round(k%2) {
			calm = 0
		}
	}
}

func (f *Axes) orthogonalizeGo() {
	converge(f.rank, func(first int) bool { return roundGo(f.vectors[first*f.short:f.rank*f.short], f.short) })
}

// roundGo makes each pair of vectors of length n orthogonal, and exchanges them. It
// reports whether any rotation was more than quiet.
func roundGo(vectors []float64, n int) (loud bool) {
	for ; len(vectors) >= 2*n; vectors = vectors[2*n:] {
		a, b := vectors[:n], vectors[n:][:n]
		var aa, bb, ab float64
		for i, u := range a {
			aa += u * u
			bb += b[i] * b[i]
			ab += u * b[i]
		}
		c, s := 1.0, 0.0
		if ab*ab > orthogonal(n)*(aa*bb)+tiny {
			c, s = rotation(aa, bb, ab)
			loud = loud || ab*ab > quiet*(aa*bb) || s*s > quiet
		}
		for i, u := range a {
			a[i], b[i] = s*u+c*b[i], c*u-s*b[i]
		}
	}
	return loud
}

// rotation returns the cosine and sine of the least angle that makes c·a − s·b and
// s·a + c·b orthogonal, given the inner products of a and b.
func rotation(aa, bb, ab float64) (c, s float64) {
	d, off := math.Abs(bb-aa)+tiny, 2*ab
	c = d + math.Sqrt(d*d+off*off)
	length := math.Sqrt(c*c + off*off)
	return c / length, math.Copysign(1, bb-aa) * off / length
}
