//go:build !purego && !noasm

package jacobi

import "github.com/proxystep/proxystep/internal/cpu"

func deflate(column, squares, a []float64, rows []int, pivot []float64, inverse float64) {
	switch {
	case !cpu.AVX2 || len(pivot) > piece:
		deflateGo(column, squares, a, rows, pivot, inverse)
	case cpu.AVX512:
		deflateAVX512(column, squares, a, rows, pivot, inverse)
	default:
		deflateAVX2(column, squares, a, rows, pivot, inverse)
	}
}

func (f *Axes) orthogonalize() {
	if !cpu.AVX2 || f.rank < 4 {
		f.orthogonalizeGo()
		return
	}
	l, vectors := &f.lanes, f.vectors[:f.rank*f.short]
	l.pack(vectors, f.short)
	var meter cpu.Meter
	converge(f.rank, func(first int) bool {
		meter.Before(len(vectors))
		a, b, live := l.pairs(first, f.rank)
		if cpu.AVX512 && f.rank/2 > register/2 {
			return roundAVX512(a, b, l.stride, live, l.turns, &l.limits) != 0
		}
		return roundAVX2(a, b, l.stride, live, l.turns, &l.limits) != 0
	})
	l.unpack(vectors, f.short)
}
