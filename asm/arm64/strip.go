package main

import "github.com/proxystep/proxystep/asm/neon"

// A strip is 8 rows of one triangle of a symmetric matrix, which a product crosses
// tile by tile. Each vector is loaded once and used twice: for its row's entry of
// dst, and for those of its columns.
type strip struct {
	precision neon.Precision
	weights   neon.Vec // the rows' entries of x
	dots      neon.Vec // a register for each row, of terms of its entry of dst
}

// newStrip starts the rows whose entries of x are at the given address.
func newStrip(p neon.Precision, x neon.X) strip {
	return strip{p, p.Load(height/p.Lanes(), x, 0), p.Zeros(height)}
}

// addRows adds what rows r and r+1 give, in columns with the entries xs of x and
// sums of dst. Consecutive instructions never add to the same register.
func (s strip) addRows(r int, upper, lower, xs, sums neon.Vec) {
	for k := range upper {
		far := (k + len(upper)/2) % len(upper)
		neon.FMLA(s.dots[r:r+1], upper[k:], xs[k:])
		neon.FMLA(sums[k:k+1], upper[k:], s.weights.Lane(r))
		neon.FMLA(s.dots[r+1:r+2], lower[far:], xs[far:])
		neon.FMLA(sums[far:far+1], lower[far:], s.weights.Lane(r+1))
	}
}

// addTile adds a tile whose columns have their entries at x and dst. row loads the
// part of a row that is not known to be zero.
func (s strip) addTile(dst, x neon.X, row func(r int) neon.Vec) {
	xs, sums := s.precision.Load(across, x, 0), s.precision.Load(across, dst, 0)
	for r := 0; r < height; r += 2 {
		neon.Scope(func() { s.addRows(r, row(r), row(r+1), xs, sums) })
	}
	sums.Store(dst, 0)
}
