package cloud

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A Scene is two point sets and the true matches between them.
type Scene struct {
	Dim        int       // coordinates per point
	P, Q       []float64 // the points, one after another
	Partner    []int     // the point of Q that matches each point of P, or -1
	Candidates [][2]int  // the hypotheses; nil stands for all pairs
}

// Hypotheses returns the candidates or, without any, all pairs: pair (i, j) is
// then hypothesis i*|Q| + j.
func (s Scene) Hypotheses() [][2]int {
	if s.Candidates != nil {
		return s.Candidates
	}
	var pairs [][2]int
	for i := range len(s.P) / s.Dim {
		for j := range len(s.Q) / s.Dim {
			pairs = append(pairs, [2]int{i, j})
		}
	}
	return pairs
}

// Affinity returns the dense matrix of the hypotheses' pairwise consistency,
//
//	M(ii', jj') = max(0, 4.5 - (d(i, j) - d(i', j'))² / (2 sigma²)),
//
// which is zero where two hypotheses share a point.
func (s Scene) Affinity(sigma float64) *mat.SymDense {
	pairs := s.Hypotheses()
	m := mat.NewSymDense(len(pairs), nil)
	for row, a := range pairs {
		for col, b := range pairs[:row] {
			if a[0] == b[0] || a[1] == b[1] {
				continue
			}
			change := (s.distance(s.P, a[0], b[0]) - s.distance(s.Q, a[1], b[1])) / sigma
			m.SetSym(row, col, math.Max(0, 4.5-change*change/2))
		}
	}
	return m
}

func (s Scene) distance(points []float64, i, j int) float64 {
	return floats.Distance(s.point(points, i), s.point(points, j), 2)
}

func (s Scene) point(points []float64, i int) []float64 { return points[i*s.Dim : (i+1)*s.Dim] }

// Correct counts the true matches among the given ones.
func (s Scene) Correct(matches [][2]int) int {
	count := 0
	for _, m := range matches {
		if s.Partner[m[0]] == m[1] {
			count++
		}
	}
	return count
}

// Accuracy returns the share of the matches that are true (zero if there are
// none), and the share of the true hypotheses that are among them.
func (s Scene) Accuracy(matches [][2]int) (precision, recall float64) {
	correct := float64(s.Correct(matches))
	return correct / float64(max(1, len(matches))), correct / float64(max(1, s.Correct(s.Hypotheses())))
}
