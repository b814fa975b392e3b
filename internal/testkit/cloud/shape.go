package cloud

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// Read returns the numbers in a text file.
func Read(path string) ([]float64, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var x []float64
	for _, word := range strings.Fields(string(text)) {
		v, err := strconv.ParseFloat(word, 64)
		if err != nil {
			return nil, err
		}
		x = append(x, v)
	}
	return x, nil
}

// Register returns a registration problem on a 3D shape. P is the shape scaled
// to fit the unit cube, and Q is P with Gaussian noise in each coordinate, moved
// rigidly. Of the n distinct candidates, the given share pair points at random.
func Register(rng *rand.Rand, shape []float64, noise float64, n int, outliers float64) Scene {
	p, size := slices.Clone(shape), len(shape)/3
	var side float64
	for axis := range 3 {
		low := math.Inf(1)
		for k := axis; k < len(p); k += 3 {
			low = min(low, p[k])
		}
		for k := axis; k < len(p); k += 3 {
			p[k] -= low
			side = max(side, p[k])
		}
	}
	q := make([]float64, len(p))
	for k := range p {
		p[k] /= side
		q[k] = p[k] + noise*rng.NormFloat64()
	}
	Move(rng, 3, q, 1)
	s := Pair(rng, 3, p, q, size)

	for _, i := range rng.Perm(size)[:int(math.Round(float64(n)*(1-outliers)))] {
		s.Candidates = append(s.Candidates, [2]int{i, s.Partner[i]})
	}
	for seen := map[[2]int]bool{}; len(s.Candidates) < n; {
		if c := [2]int{rng.IntN(size), rng.IntN(size)}; s.Partner[c[0]] != c[1] && !seen[c] {
			s.Candidates, seen[c] = append(s.Candidates, c), true
		}
	}
	rng.Shuffle(n, func(a, b int) { s.Candidates[a], s.Candidates[b] = s.Candidates[b], s.Candidates[a] })
	return s
}

// Matrices returns the two sets, a point to a row, without copying.
func (s Scene) Matrices() (p, q *mat.Dense) {
	return mat.NewDense(len(s.P)/s.Dim, s.Dim, s.P), mat.NewDense(len(s.Q)/s.Dim, s.Dim, s.Q)
}
