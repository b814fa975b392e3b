package spca

import (
	"math"
	"slices"

	"github.com/proxystep/proxystep/internal/kernel/vector"
)

// loadSparse makes C = XᵀX − uuᵀ, where X is the scaled samples over √(m − 1), and
// u its column means times √m. That difference loses at most a bit in a column
// that is half zeros. A fuller one may lie far from zero, so it is stored whole
// and centred.
func (a *Analyzer) loadSparse(data *Sparse) error {
	g := &a.sparse
	m, n := data.Dims()
	vector.Resize(&g.y, m)
	if err := a.transpose(&g.cols, data, m/2); err != nil {
		return err
	}
	g.rows.cols = n
	a.implicit.reset(g, 8*len(g.cols.val)+2*m, a.options.Components)
	u, root := a.implicit.addTerm(), 1/math.Sqrt(float64(m-1))
	for j := range n {
		_, values := g.cols.row(j)
		mean, deviation, err := moments(values, m)
		if err != nil {
			return err
		}
		factor, sum := root*a.setMoments(j, mean, deviation), 0.0
		if len(values) < m {
			mean = 0
		}
		for k, v := range values {
			values[k] = (v - mean) * factor
			sum += values[k]
		}
		if u[j] = sum / math.Sqrt(float64(m)); a.spend(8*len(values) + 64) {
			return errStopped
		}
	}
	return a.transpose(&g.rows, &g.cols, n)
}

// transpose sets dst = Sᵀ, and checks that it is finite. A row of dst that has more
// than most entries stores its zeros too.
func (a *Analyzer) transpose(dst, s *Sparse, most int) error {
	m, n := s.Dims()
	resizeIndices(n+2, &dst.start)
	clear(dst.start)
	next := dst.start[1:] // first the counts, shifted; at last the ends of the rows
	for i := range m {
		col, val := s.row(i)
		for k, j := range col {
			if next[j+1]++; !vector.Finite(val[k]) {
				return checkFinite(i, j, val[k])
			}
		}
		if a.spend(2*len(col) + 4) {
			return errStopped
		}
	}
	for j := range n {
		if next[j+1] > most {
			next[j+1] = m
		}
		next[j+1] += next[j]
	}
	resizeIndices(next[n], &dst.col)
	vector.Resize(&dst.val, next[n])
	dst.cols, dst.start = m, dst.start[:n+1]

	full := slices.Grow(a.sparse.full[:0], n)[:n]
	a.sparse.full = full
	for j := range n {
		if full[j] = next[j+1]-next[j] > most; full[j] {
			for i := range m {
				dst.col[next[j]+i], dst.val[next[j]+i] = i, 0
			}
			if next[j] += m; a.spend(m) {
				return errStopped
			}
		}
	}
	for i := range m {
		col, val := s.row(i)
		for k, j := range col {
			if full[j] {
				dst.val[next[j]-m+i] = val[k]
				continue
			}
			dst.col[next[j]], dst.val[next[j]] = i, val[k]
			next[j]++
		}
		if a.spend(8*len(col) + 4) {
			return errStopped
		}
	}
	return nil
}
