package small

import "math"

// Axes4 holds the eigenvectors of a symmetric 4×4 matrix, as two rotations.
//
// For a unit quaternion x with rotation matrix R(x), xᵀAx = mean + ⟨M, R(x)⟩,
// where the 3×3 matrix M holds the traceless part of A. If M = U·S·Vᵀ for
// rotations U and V with quaternions u and v, the eigenvectors are u·e·v̄ for
// e = 1, i, j, k, and the eigenvalues are the mean ± s₀ ± s₁ ± s₂.
type Axes4 struct{ ut, vt [9]float64 }

// Factorize finds the axes and the eigenvalues of the matrix whose upper
// triangle, row by row, is a.
func (f *Axes4) Factorize(vals *[4]float64, a *[10]float64) {
	var m [9]float64
	mean := traceless(&m, a)
	unit := Fit3(&m)
	var s [3]float64
	rotationSVD3(&f.ut, &s, &f.vt, &m)
	vals[0], vals[1], vals[2], vals[3] = hadamard(mean, unit*s[0], unit*s[1], unit*s[2])
	fall(vals[:])
}

// traceless sets m to the M of the upper triangle a, and returns the mean.
func traceless(m *[9]float64, a *[10]float64) (mean float64) {
	mean, m[0], m[4], m[8] = hadamard(a[0]/4, a[4]/4, a[7]/4, a[9]/4)
	m[1], m[2], m[5] = (a[5]-a[3])/2, (a[6]+a[2])/2, (a[8]-a[1])/2
	m[3], m[6], m[7] = (a[5]+a[3])/2, (a[6]-a[2])/2, (a[8]+a[1])/2
	return mean
}

// Compose undoes Factorize, with other eigenvalues if need be.
func (f *Axes4) Compose(a *[10]float64, vals *[4]float64) {
	mean, s0, s1, s2 := hadamard(vals[0]/4, vals[1]/4, vals[2]/4, vals[3]/4)
	v0, v1, v2 := row3(&f.vt, 0).Scale(s0), row3(&f.vt, 1).Scale(s1), row3(&f.vt, 2).Scale(s2)
	x := Mix(f.ut[0], v0, f.ut[3], v1, f.ut[6], v2)
	y := Mix(f.ut[1], v0, f.ut[4], v1, f.ut[7], v2)
	z := Mix(f.ut[2], v0, f.ut[5], v1, f.ut[8], v2)
	a[0], a[4], a[7], a[9] = hadamard(mean, x.X, y.Y, z.Z)
	a[1], a[2], a[3] = z.Y-y.Z, x.Z-z.X, y.X-x.Y
	a[8], a[6], a[5] = z.Y+y.Z, x.Z+z.X, y.X+x.Y
}

// hadamard returns w ± x ± y ± z, with an even number of minus signs. Applied
// twice, it multiplies by four.
func hadamard(w, x, y, z float64) (_, _, _, _ float64) {
	return (w + x) + (y + z), (w + x) - (y + z), (w - x) + (y - z), (w - x) - (y - z)
}

// Eigen4 decomposes the symmetric matrix a = vecsᵀ·diag(vals)·vecs.
func Eigen4(vals *[4]float64, vecs, a *[16]float64) {
	var f Axes4
	f.Factorize(vals, &[10]float64{a[0], a[1], a[2], a[3], a[5], a[6], a[7], a[10], a[11], a[15]})
	u, v := f.quaternions()
	ui, uj, uk := u.complement()
	setRow4(vecs, 0, u.mul(v))
	setRow4(vecs, 1, ui.mul(v))
	setRow4(vecs, 2, uj.mul(v))
	setRow4(vecs, 3, uk.mul(v))
}

// quaternions returns multiples of u and v̄ whose product has unit length.
func (f *Axes4) quaternions() (u, v vec4) {
	u, v = quaternion(&f.ut), quaternion(&f.vt)
	length := math.Sqrt(u.dot(u) * v.dot(v))
	return vec4{u.w / length, -u.x / length, -u.y / length, -u.z / length}, v
}

// quaternion returns a multiple, of length 2 to 4, of the quaternion q of the
// rotation r: the longest row of 4qqᵀ.
func quaternion(r *[9]float64) vec4 {
	switch {
	case r[8] >= 0 && r[0]+r[4] >= 0:
		return vec4{(1 + r[8]) + (r[0] + r[4]), r[7] - r[5], r[2] - r[6], r[3] - r[1]}
	case r[8] >= 0:
		return vec4{r[3] - r[1], r[2] + r[6], r[5] + r[7], (1 + r[8]) - (r[0] + r[4])}
	case r[0] >= r[4]:
		return vec4{r[7] - r[5], (1 - r[8]) + (r[0] - r[4]), r[1] + r[3], r[2] + r[6]}
	default:
		return vec4{r[2] - r[6], r[1] + r[3], (1 - r[8]) - (r[0] - r[4]), r[5] + r[7]}
	}
}

// SVD4 decomposes a = utᵀ·diag(s)·vt.
func SVD4(ut *[16]float64, s *[4]float64, vt, a *[16]float64) {
	var f Split4
	f.Factorize(a)
	unit := Fit3(&f.Rest)
	var left, right [9]float64
	SVD3(&left, (*[3]float64)(s[1:]), &right, &f.Rest)
	s[0] = f.First
	setRow4(ut, 0, f.u)
	setRow4(vt, 0, f.v)
	for k := range 3 {
		s[k+1] *= unit
		setRow4(ut, k+1, f.u.mulPure(left[3*k], left[3*k+1], left[3*k+2]))
		setRow4(vt, k+1, f.v.mulPure(right[3*k], right[3*k+1], right[3*k+2]))
	}
	fall(s[:])
}

// Fit3 brings the finite matrix a into range, and returns what it divided by.
func Fit3(a *[9]float64) (unit float64) {
	if InRange(SumSquares3(a)) {
		return 1
	}
	unit, _ = Rescale(a[:], a[:])
	return unit
}
