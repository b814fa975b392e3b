package multiview

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Center is the principal point of a simulated image.
var Center = [2]float64{Width / 2, Height / 2}

// Distort returns where a lens with a focal length and a radial coefficient shows
// what a pinhole shows at (x, y).
func Distort(x, y, focal, k1 float64, principal [2]float64) (float64, float64) {
	u, v := (x-principal[0])/focal, (y-principal[1])/focal
	gain := focal * (1 + k1*(u*u+v*v))
	return principal[0] + gain*u, principal[1] + gain*v
}

// Bent returns the scene with its observations distorted.
func (s Scene) Bent(k1 float64, principal [2]float64) Scene {
	s.Observations = slices.Clone(s.Observations)
	for k := range s.Observations {
		o := &s.Observations[k]
		o.X, o.Y = Distort(o.X, o.Y, s.Focals[o.View], k1, principal)
	}
	return s
}

// Shuffled returns the scene with its views numbered at random.
func (s Scene) Shuffled(seed uint64) Scene {
	number := rand.New(rand.NewPCG(seed, 0x5f)).Perm(len(s.Cameras))
	moved := Scene{s.Points, slices.Clone(s.Cameras), slices.Clone(s.Focals), slices.Clone(s.Observations)}
	for view, n := range number {
		moved.Cameras[n], moved.Focals[n] = s.Cameras[view], s.Focals[view]
	}
	for k, o := range s.Observations {
		moved.Observations[k].View = number[o.View]
	}
	return moved
}

// Position returns the centre of a metric camera [M | m], -M⁻¹m.
func Position(p [3][4]float64) (center [3]float64) {
	m, x := mat.NewDense(3, 4, slices.Concat(p[0][:], p[1][:], p[2][:])), mat.NewVecDense(3, center[:])
	if err := x.SolveVec(m.Slice(0, 3, 0, 3), m.ColView(3)); err != nil {
		panic(err)
	}
	x.ScaleVec(-1, x)
	return center
}
