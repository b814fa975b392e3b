package form

import "math"

// A Vec is a 3×3 matrix, row by row.
type Vec = [9]float64

// Dot returns a·b.
func Dot(a, b *Vec) float64 {
	return (a[0]*b[0] + a[1]*b[1] + a[2]*b[2]) + (a[3]*b[3] + a[4]*b[4] + a[5]*b[5]) + (a[6]*b[6] + a[7]*b[7] + a[8]*b[8])
}

// Add sets dst = a + t·b.
func Add(dst, a *Vec, t float64, b *Vec) {
	dst[0], dst[1], dst[2] = a[0]+t*b[0], a[1]+t*b[1], a[2]+t*b[2]
	dst[3], dst[4], dst[5] = a[3]+t*b[3], a[4]+t*b[4], a[5]+t*b[5]
	dst[6], dst[7], dst[8] = a[6]+t*b[6], a[7]+t*b[7], a[8]+t*b[8]
}

// Normalize scales x to unit length, and returns the length it had.
func Normalize(x *Vec) float64 {
	length := math.Sqrt(Dot(x, x))
	t := 1 / length
	for i := range x {
		x[i] *= t
	}
	return length
}

// A Sym is a symmetric matrix of order nine, with both triangles filled. It is
// a linalg.Operator.
type Sym [9][9]float64

// Dim returns nine.
func (a *Sym) Dim() int { return len(a) }

// Apply sets dst = Ax.
func (a *Sym) Apply(dst, x []float64) { a.Mul((*Vec)(dst), (*Vec)(x)) }

// Mul sets dst = Ax. They must differ.
func (a *Sym) Mul(dst, x *Vec) {
	x0, x1, x2, x3, x4, x5, x6, x7, x8 := x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7], x[8]
	for i := range a {
		r := &a[i]
		dst[i] = (r[0]*x0 + r[1]*x1 + r[2]*x2) + (r[3]*x3 + r[4]*x4 + r[5]*x5) + (r[6]*x6 + r[7]*x7 + r[8]*x8)
	}
}

// Value returns xᵀAx.
func (a *Sym) Value(x *Vec) float64 {
	var ax Vec
	a.Mul(&ax, x)
	return Dot(x, &ax)
}

// Trace returns the sum of the diagonal.
func (a *Sym) Trace() (sum float64) {
	for i := range a {
		sum += a[i][i]
	}
	return sum
}

// Shift adds t·I to A.
func (a *Sym) Shift(t float64) {
	for i := range a {
		a[i][i] += t
	}
}

// AddOuter sets A = B + t·xxᵀ.
func (a *Sym) AddOuter(b *Sym, t float64, x *Vec) {
	for i := range a {
		Add(&a[i], &b[i], t*x[i], x)
	}
}
