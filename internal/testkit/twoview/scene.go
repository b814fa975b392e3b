package twoview

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
)

// The size of the simulated images and their focal length, in pixels.
const (
	Width, Height = 1024, 768
	focal         = 900
)

// A Motion is how the second camera differs from the first.
type Motion int

// The motions.
const (
	General  Motion = iota // a step in any direction, and a turn back to the scene
	Sideways               // rectified stereo
	Forward                // a step along the optical axis
	Affine                 // General, with parallel projection
	Rotation               // a turn on the spot
	Still                  // none
)

// A Scene describes a simulation. The camera sees points at depths of 4 to 8,
// and moves by 0.5 to 2.
type Scene struct {
	Matches  int
	Motion   Motion
	Noise    float64 // standard deviation of each coordinate, in pixels
	Outliers float64 // the share of matches whose second point is random
	Planar   float64 // the share of the other matches that lie on one plane
}

// Simulate draws cameras and matches, in random order.
func (s Scene) Simulate(rng *rand.Rand) Pair {
	center, turn := s.Motion.pose(rng)
	slopeX, slopeY := rng.Float64()-0.5, rng.Float64()-0.5
	outliers := int(math.Round(s.Outliers * float64(s.Matches)))
	planar := int(math.Round(s.Planar * float64(s.Matches-outliers)))
	jitter := func(p [2]float64) [2]float64 {
		return [2]float64{p[0] + s.Noise*rng.NormFloat64(), p[1] + s.Noise*rng.NormFloat64()}
	}
	pair := Pair{Exact: new(Pair)}
	for _, rank := range rng.Perm(s.Matches) {
		x, y := (rng.Float64()-0.5)*Width/focal, (rng.Float64()-0.5)*Height/focal
		depth := 4 + 4*rng.Float64()
		if rank < planar {
			depth = 6 / (1 + slopeX*x + slopeY*y)
		}
		point := r3.Scale(depth, r3.Vec{X: x, Y: y, Z: 1})
		p1, p2 := s.Motion.project(point), s.Motion.project(turn.Rotate(r3.Sub(point, center)))
		pair.Exact.P1, pair.Exact.P2 = append(pair.Exact.P1, p1), append(pair.Exact.P2, p2)
		inlier := rank < s.Matches-outliers
		if !inlier {
			p2 = [2]float64{Width * rng.Float64(), Height * rng.Float64()}
		}
		pair.P1, pair.P2, pair.Inlier = append(pair.P1, jitter(p1)), append(pair.P2, jitter(p2)), append(pair.Inlier, inlier)
	}
	return pair
}

// pose returns the second camera's centre and its rotation from the first.
func (m Motion) pose(rng *rand.Rand) (r3.Vec, r3.Rotation) {
	direction := r3.Unit(r3.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64(), Z: 0.5 * rng.NormFloat64()})
	step, axis := 0.5+1.5*rng.Float64(), r3.Vec{Z: 1}
	none := r3.NewRotation(0, axis)
	switch m {
	case Sideways:
		return r3.Vec{X: step}, none
	case Forward:
		return r3.Vec{Z: step}, none
	case Rotation:
		return r3.Vec{}, r3.NewRotation(step/8, direction)
	case Still:
		return r3.Vec{}, none
	}
	center := r3.Scale(step, direction)
	gaze := r3.Unit(r3.Sub(r3.Vec{Z: 6}, center))
	roll := r3.Scale(0.1*rng.NormFloat64(), axis)
	turn := r3.Add(r3.Cross(gaze, axis), roll)
	return center, r3.NewRotation(r3.Norm(turn), turn)
}

func (m Motion) project(p r3.Vec) [2]float64 {
	if m == Affine {
		p.Z = 6
	}
	return [2]float64{Width/2 + focal*p.X/p.Z, Height/2 + focal*p.Y/p.Z}
}

// Moments returns the paper's A = H'H/m, whose quadratic form is the mean
// squared algebraic error of F, taken row by row, after Hartley's normalisation.
func (p Pair) Moments() *mat.SymDense {
	first, second := normalize(p.P1), normalize(p.P2)
	a, row := mat.NewSymDense(9, nil), mat.NewVecDense(9, nil)
	for k := range first {
		for i := range 9 {
			row.SetVec(i, second[k][i/3]*first[k][i%3])
		}
		a.SymRankOne(a, 1/float64(len(first)), row)
	}
	return a
}

// normalize centres the points and scales their mean length to √2.
func normalize(points [][2]float64) [][3]float64 {
	var x, y, spread float64
	n := float64(len(points))
	for _, p := range points {
		x, y = x+p[0]/n, y+p[1]/n
	}
	for _, p := range points {
		spread += math.Hypot(p[0]-x, p[1]-y) / (n * math.Sqrt2)
	}
	normal := make([][3]float64, len(points))
	for i, p := range points {
		normal[i] = [3]float64{(p[0] - x) / spread, (p[1] - y) / spread, 1}
	}
	return normal
}
