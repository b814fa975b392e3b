package epipolar

import (
	"github.com/proxystep/proxystep/internal/cpu"
	"github.com/proxystep/proxystep/internal/kernel/vector"
)

// Piece is the most matches that one call of a kernel takes. The widest moves
// eleven columns.
const Piece = cpu.Piece / 16

// PassWork is the cost of a pass, for each match, in a budget's multiply-adds.
const PassWork = 16

// Matches is a set of weighted matches. Its columns have one length.
type Matches struct {
	X1, Y1, X2, Y2, W []float64
}

// Len returns the number of matches.
func (m *Matches) Len() int { return len(m.W) }

// Resize sets the number of matches. It allocates, and loses the contents, only
// if the columns have never been that long.
func (m *Matches) Resize(n int) {
	for _, column := range [...]*[]float64{&m.X1, &m.Y1, &m.X2, &m.Y2, &m.W} {
		vector.Resize(column, n)
	}
}

// Slice returns the matches from one row up to another, without copying.
func (m *Matches) Slice(from, to int) Matches {
	return Matches{m.X1[from:to], m.Y1[from:to], m.X2[from:to], m.Y2[from:to], m.W[from:to]}
}

// Points returns match i in homogeneous coordinates.
func (m *Matches) Points(i int) (p1, p2 [3]float64) {
	return [3]float64{m.X1[i], m.Y1[i], 1}, [3]float64{m.X2[i], m.Y2[i], 1}
}

// Gather sets m to the given rows of src.
func (m *Matches) Gather(src *Matches, rows []int) {
	m.Resize(len(rows))
	for k, i := range rows {
		m.X1[k], m.Y1[k], m.X2[k], m.Y2[k], m.W[k] = src.X1[i], src.Y1[i], src.X2[i], src.Y2[i], src.W[i]
	}
}

// Thin keeps n evenly spaced matches, of at least as many.
func (m *Matches) Thin(n int) {
	stride := float64(m.Len()) / float64(n)
	for k := range n {
		i := int(float64(k) * stride)
		m.X1[k], m.Y1[k], m.X2[k], m.Y2[k], m.W[k] = m.X1[i], m.Y1[i], m.X2[i], m.Y2[i], m.W[i]
	}
	m.Resize(n)
}

// piece returns the end of the piece that starts at lo, of n rows in all. Go cannot
// preempt assembly, so it yields first.
func piece(lo, n int) int {
	cpu.Yield()
	return min(lo+Piece, n)
}
