package cloud

import (
	"math"
	"math/rand/v2"
)

// Simulate returns a scene of Bai and Bartoli's experiment. The inliers of P
// are uniform in a square of side 256 sqrt(inliers/10), and those of Q are the
// same points with Gaussian noise in each coordinate. Each set gets its own
// outliers in that square, and then Q is moved rigidly.
func Simulate(rng *rand.Rand, inliers, outliers int, noise float64) Scene {
	side := 256 * math.Sqrt(float64(inliers)/10)
	count := inliers + outliers
	s := Scene{Dim: 2, P: Uniform(rng, 2*count, side), Q: Uniform(rng, 2*count, side)}
	for k := range 2 * inliers {
		s.Q[k] = s.P[k] + noise*rng.NormFloat64()
	}
	Move(rng, 2, s.Q, side)
	return Pair(rng, 2, s.P, s.Q, inliers)
}

// Uniform returns count numbers drawn from [0, side).
func Uniform(rng *rand.Rand, count int, side float64) []float64 {
	x := make([]float64, count)
	for k := range x {
		x[k] = side * rng.Float64()
	}
	return x
}

// Pair returns the scene of two sets whose first few points correspond in
// order, with the rows of both shuffled.
func Pair(rng *rand.Rand, dim int, p, q []float64, inliers int) Scene {
	s := Scene{Dim: dim, P: make([]float64, len(p)), Q: make([]float64, len(q))}
	rowP, rowQ := rng.Perm(len(p)/dim), rng.Perm(len(q)/dim)
	s.Partner = make([]int, len(rowP))
	for i, row := range rowP {
		copy(s.point(s.P, row), s.point(p, i))
		s.Partner[row] = -1
		if i < inliers {
			s.Partner[row] = rowQ[i]
		}
	}
	for j, row := range rowQ {
		copy(s.point(s.Q, row), s.point(q, j))
	}
	return s
}

// Move turns 2D or 3D points by a uniformly random rotation and shifts each
// coordinate by up to reach.
func Move(rng *rand.Rand, dim int, points []float64, reach float64) {
	r, shift := rotation(rng, dim), Uniform(rng, dim, reach)
	for ; len(points) > 0; points = points[dim:] {
		var old [3]float64
		copy(old[:dim], points)
		for k := range dim {
			points[k] = r[k][0]*old[0] + r[k][1]*old[1] + r[k][2]*old[2] + shift[k]
		}
	}
}

// rotation converts a random quaternion, which in 2D turns about the z axis.
func rotation(rng *rand.Rand, dim int) [3][3]float64 {
	w, x, y, z := rng.NormFloat64(), 0.0, 0.0, rng.NormFloat64()
	if dim == 3 {
		x, y = rng.NormFloat64(), rng.NormFloat64()
	}
	s := 2 / (w*w + x*x + y*y + z*z)
	return [3][3]float64{
		{1 - s*(y*y+z*z), s * (x*y - w*z), s * (x*z + w*y)},
		{s * (x*y + w*z), 1 - s*(x*x+z*z), s * (y*z - w*x)},
		{s * (x*z - w*y), s * (y*z + w*x), 1 - s*(x*x+y*y)},
	}
}
