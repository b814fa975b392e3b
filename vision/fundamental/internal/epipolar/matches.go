package epipolar

import "github.com/proxystep/proxystep/internal/kernel/vector"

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

// columns returns the columns, after checking that each holds n values.
func (m *Matches) columns(n int) (x1, y1, x2, y2, w []float64) {
	return m.X1[:n], m.Y1[:n], m.X2[:n], m.Y2[:n], m.W[:n]
}
