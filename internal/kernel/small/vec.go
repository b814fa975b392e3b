package small

import "math"

// Vec3 is a vector that the compiler keeps in registers, as it would not an
// array.
type Vec3 struct{ X, Y, Z float64 }

// Dot returns a·b.
func (a Vec3) Dot(b Vec3) float64 { return a.X*b.X + a.Y*b.Y + a.Z*b.Z }

// Scale returns s·a.
func (a Vec3) Scale(s float64) Vec3 { return Vec3{s * a.X, s * a.Y, s * a.Z} }

func (a Vec3) cross(b Vec3) Vec3 {
	return Vec3{a.Y*b.Z - a.Z*b.Y, a.Z*b.X - a.X*b.Z, a.X*b.Y - a.Y*b.X}
}

// Mix returns r·a + s·b + t·c.
func Mix(r float64, a Vec3, s float64, b Vec3, t float64, c Vec3) Vec3 {
	return Vec3{r*a.X + s*b.X + t*c.X, r*a.Y + s*b.Y + t*c.Y, r*a.Z + s*b.Z + t*c.Z}
}

func row3(a *[9]float64, i int) Vec3 { return Vec3{a[3*i], a[3*i+1], a[3*i+2]} }

// mulVec3 returns a·v.
func mulVec3(a *[9]float64, v Vec3) Vec3 {
	return Vec3{a[0]*v.X + a[1]*v.Y + a[2]*v.Z, a[3]*v.X + a[4]*v.Y + a[5]*v.Z, a[6]*v.X + a[7]*v.Y + a[8]*v.Z}
}

// SetRows3 fills a 3×3 matrix.
func SetRows3(dst *[9]float64, r0, r1, r2 Vec3) {
	dst[0], dst[1], dst[2] = r0.X, r0.Y, r0.Z
	dst[3], dst[4], dst[5] = r1.X, r1.Y, r1.Z
	dst[6], dst[7], dst[8] = r2.X, r2.Y, r2.Z
}

// frame completes the direction of n to a right-handed orthonormal basis, with
// the reflection that exchanges that direction and the farther of ±Z.
func frame(n Vec3) (unit, p, q Vec3) {
	square := n.Dot(n)
	length := math.Sqrt(square)
	sign := math.Copysign(1, n.Z)
	weight := 1 / (square + length*(sign*n.Z))
	unit = n.Scale(1 / length)
	xy := n.X * n.Y * weight
	p = Vec3{1 - n.X*n.X*weight, -xy, -sign * unit.X}
	q = Vec3{-sign * xy, sign - sign*n.Y*n.Y*weight, -unit.Y}
	return unit, p, q
}

// rotation returns the unit eigenvector (c, s) for the greater eigenvalue of a
// symmetric 2×2 matrix, given the first diagonal entry less the second and the
// sum of the other two entries.
func rotation(difference, off float64) (c, s float64) {
	d := math.Abs(difference) + Tiny
	gap := math.Sqrt(d*d + off*off)
	c, s = d+gap, off
	length := math.Sqrt(c*c + s*s)
	if difference < 0 {
		c, s = s, c
	}
	return c / length, s / length
}

// rotate returns c·p + s·q and c·q − s·p.
func rotate(p, q Vec3, c, s float64) (Vec3, Vec3) {
	return Vec3{c*p.X + s*q.X, c*p.Y + s*q.Y, c*p.Z + s*q.Z}, Vec3{c*q.X - s*p.X, c*q.Y - s*p.Y, c*q.Z - s*p.Z}
}

// vec4 is a vector of four entries, or the quaternion w + xi + yj + zk.
type vec4 struct{ w, x, y, z float64 }

func (a vec4) dot(b vec4) float64 { return (a.w*b.w + a.x*b.x) + (a.y*b.y + a.z*b.z) }

func (a vec4) scale(s float64) vec4 { return vec4{s * a.w, s * a.x, s * a.y, s * a.z} }

// mul returns the quaternion product a·b.
func (a vec4) mul(b vec4) vec4 {
	return vec4{
		(a.w*b.w - a.x*b.x) - (a.y*b.y + a.z*b.z),
		(a.w*b.x + a.x*b.w) + (a.y*b.z - a.z*b.y),
		(a.w*b.y - a.x*b.z) + (a.y*b.w + a.z*b.x),
		(a.w*b.z + a.x*b.y) - (a.y*b.x - a.z*b.w),
	}
}

// mulPure returns the quaternion product a·(xi + yj + zk).
func (a vec4) mulPure(x, y, z float64) vec4 {
	return vec4{-a.x*x - a.y*y - a.z*z, a.w*x + a.y*z - a.z*y, a.w*y - a.x*z + a.z*x, a.w*z + a.x*y - a.y*x}
}

// complement returns the quaternions a·i, a·j and a·k, which complete a unit
// vector to an orthonormal basis without any arithmetic.
func (a vec4) complement() (ai, aj, ak vec4) {
	return vec4{-a.x, a.w, a.z, -a.y}, vec4{-a.y, -a.z, a.w, a.x}, vec4{-a.z, a.y, -a.x, a.w}
}

func row4(a *[16]float64, i int) vec4 { return vec4{a[4*i], a[4*i+1], a[4*i+2], a[4*i+3]} }

func column4(a *[16]float64, j int) vec4 { return vec4{a[j], a[4+j], a[8+j], a[12+j]} }

func setRow4(dst *[16]float64, i int, r vec4) {
	dst[4*i], dst[4*i+1], dst[4*i+2], dst[4*i+3] = r.w, r.x, r.y, r.z
}

func setColumn4(dst *[16]float64, j int, c vec4) {
	dst[j], dst[4+j], dst[8+j], dst[12+j] = c.w, c.x, c.y, c.z
}

// mulVec4 returns a·v.
func mulVec4(a *[16]float64, v vec4) vec4 {
	return vec4{row4(a, 0).dot(v), row4(a, 1).dot(v), row4(a, 2).dot(v), row4(a, 3).dot(v)}
}
