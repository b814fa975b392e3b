package instance

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/proxystep/proxystep/internal/testkit/multiview"
	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/internal/testkit/twoview"
	"github.com/proxystep/proxystep/prox"
)

// Fundamental returns the paper's problem for the fundamental matrix of 100
// matches with a pixel of noise: nine variables and the nuclear norm.
func Fundamental(rng *rand.Rand) *Instance {
	p := New(1, twoview.Scene{Matches: 100, Noise: 1}.Simulate(rng).Moments())
	p.H = problem.Must(prox.NewNuclear(prox.Rect(3, 3), 0.01))
	return p
}

// Quadric returns the paper's problem for the dual absolute quadric of seven
// cameras, disturbed by 1%: ten variables and the nuclear-spectral norm.
func Quadric(rng *rand.Rand) *Instance {
	const focal, distance = 8000, 30
	scene := multiview.New(rng.Uint64(), multiview.Config{Focal: focal, Distance: distance, Wander: 0.2, CameraNoise: 0.2})
	a := mat.NewSymDense(10, nil)
	for _, camera := range scene.Cameras {
		for j, scale := range [4]float64{1, 1, 1, distance} {
			camera[0][j] = (camera[0][j]-multiview.Width/2*camera[2][j])/focal/scale + 0.01*rng.NormFloat64()
			camera[1][j] = (camera[1][j]-multiview.Height/2*camera[2][j])/focal/scale + 0.01*rng.NormFloat64()
			camera[2][j] /= scale
		}
		aspect := bilinear(camera[0], camera[0])
		aspect.SubVec(aspect, bilinear(camera[1], camera[1]))
		for _, row := range []*mat.VecDense{aspect, bilinear(camera[0], camera[1]), bilinear(camera[0], camera[2]), bilinear(camera[1], camera[2])} {
			a.SymRankOne(a, 1/float64(len(scene.Cameras)), row)
		}
	}
	p := New(1, a)
	p.H = problem.Must(prox.NewNuclearSpectral(prox.Sym(4), 0.001, 0.002))
	return p
}

// bilinear returns the coefficients of uᵀQv in the packed entries of Q.
func bilinear(u, v [4]float64) *mat.VecDense {
	var row []float64
	for i := range 4 {
		row = append(row, u[i]*v[i])
		for j := i + 1; j < 4; j++ {
			row = append(row, (u[i]*v[j]+u[j]*v[i])/math.Sqrt2)
		}
	}
	return mat.NewVecDense(10, row)
}
