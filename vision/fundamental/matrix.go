package fundamental

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/vision/internal/form"
)

// A Matrix is a fundamental matrix F, indexed by row and column. A point p₁ of
// image 1 and its match p₂ satisfy p₂ᵀFp₁ = 0, with p = (x, y, 1).
type Matrix [3][3]float64

// Transpose returns Fᵀ, the matrix of the images in the other order.
func (f Matrix) Transpose() Matrix {
	return Matrix{{f[0][0], f[1][0], f[2][0]}, {f[0][1], f[1][1], f[2][1]}, {f[0][2], f[1][2], f[2][2]}}
}

// Line returns Fp₁, the epipolar line ax + by + c = 0 in image 2 on which the
// match of p1 lies. For a line in image 1, use the transpose.
func (f Matrix) Line(p1 [2]float64) [3]float64 {
	x, y := p1[0], p1[1]
	return [3]float64{f[0][0]*x + f[0][1]*y + f[0][2], f[1][0]*x + f[1][1]*y + f[1][2], f[2][0]*x + f[2][1]*y + f[2][2]}
}

// Epipoles returns the image of each camera in the other: the unit vectors with
// Fe₁ = 0 and Fᵀe₂ = 0. The pixel is (e[0]/e[2], e[1]/e[2]), at infinity for a
// camera that moves parallel to its image.
func (f Matrix) Epipoles() (e1, e2 [3]float64) { return f.null(), f.Transpose().null() }

// null returns the longest cross product of two rows, normalised.
func (f Matrix) null() [3]float64 {
	var longest r3.Vec
	for i := range f {
		if v := r3.Cross(triple(f[i]), triple(f[(i+1)%3])); r3.Norm(v) > r3.Norm(longest) {
			longest = v
		}
	}
	e := [3]float64{longest.X, longest.Y, longest.Z}
	vector.Normalize(e[:])
	vector.Orient(e[:])
	return e
}

func triple(v [3]float64) r3.Vec { return r3.Vec{X: v[0], Y: v[1], Z: v[2]} }

// Cameras returns two cameras that have this F: [I | 0] and [[e₂]ₓF | e₂]. They
// differ from the true ones by a projective transformation of space.
func (f Matrix) Cameras() (c1, c2 [3][4]float64) {
	var v form.Vec
	for i, row := range f {
		copy(v[3*i:], row[:])
	}
	return form.Cameras(&v, f.Transpose().null())
}

// Triangulate returns the homogeneous point, of unit length, whose images in
// [Matrix.Cameras] are nearest to a match. A match on the epipole of image 2 has
// no depth, and gives the point (x₁, y₁, 1, 0).
func (f Matrix) Triangulate(p1, p2 [2]float64) [4]float64 {
	p1, p2 = f.Correct(p1, p2)
	// The point is (p₁, 1, ρ), where p₂ × (e₂ × Fp₁ + ρe₂) = 0.
	e2, q := triple(f.Transpose().null()), r3.Vec{X: p2[0], Y: p2[1], Z: 1}
	line := r3.Cross(q, e2)
	point := [4]float64{p1[0], p1[1], 1}
	if length := math.Hypot(line.X, line.Y); length > 0 {
		other := r3.Cross(q, r3.Cross(e2, triple(f.Line(p1))))
		point[3] = -(other.X*(line.X/length) + other.Y*(line.Y/length)) / length
	}
	vector.Normalize(point[:])
	return point
}
