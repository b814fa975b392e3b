//go:build !purego && !noasm

package jacobi

import "github.com/proxystep/proxystep/internal/cpu"

func deflate(column, squares, a []float64, rows []int, pivot []float64, inverse float64) {
	if cpu.NEON && len(pivot) <= piece {
		deflateNEON(column, squares, a, rows, pivot, inverse)
	} else {
		deflateGo(column, squares, a, rows, pivot, inverse)
	}
}

func (f *Axes) orthogonalize() {
	if !cpu.NEON || f.rank < 4 {
		f.orthogonalizeGo()
		return
	}
	l, vectors := &f.lanes, f.vectors[:f.rank*f.short]
	l.pack(vectors, f.short)
	var meter cpu.Meter
	converge(f.rank, func(first int) bool {
		meter.Before(len(vectors))
		a, b, live := l.pairs(first, f.rank)
		return roundNEON(a, b, l.stride, live, l.turns, &l.limits) != 0
	})
	l.unpack(vectors, f.short)
}
