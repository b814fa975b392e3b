package multiview

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
)

// Disguise returns the cameras in a random projective frame with the given
// condition number, each with a random sign and a scale between 10⁻³ and 10³.
func Disguise(seed uint64, cameras [][3][4]float64, condition float64) [][3][4]float64 {
	rng := rand.New(rand.NewPCG(seed, 0xf4a3e))
	values := []float64{1, math.Pow(condition, -rng.Float64()), math.Pow(condition, -rng.Float64()), 1 / condition}
	var h mat.Dense
	h.Product(orthogonal(rng), mat.NewDiagDense(4, values), orthogonal(rng))
	moved := make([][3][4]float64, len(cameras))
	for n, p := range cameras {
		scale := math.Copysign(math.Pow(10, 6*rng.Float64()-3), rng.NormFloat64())
		for i, row := range p {
			for j := range row {
				moved[n][i][j] = scale * mat.Dot(mat.NewVecDense(4, row[:]), h.ColView(j))
			}
		}
	}
	return moved
}

// orthogonal returns a random orthogonal 4×4 matrix.
func orthogonal(rng *rand.Rand) *mat.Dense {
	entries := make([]float64, 16)
	for i := range entries {
		entries[i] = rng.NormFloat64()
	}
	var qr mat.QR
	var q mat.Dense
	qr.Factorize(mat.NewDense(4, 4, entries))
	qr.QTo(&q)
	return &q
}
