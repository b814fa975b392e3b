//go:build !purego && !noasm

package tiled

import "github.com/proxystep/proxystep/internal/cpu"

func boundRows(a []float64, step, count, length, growth int) float64 {
	switch {
	case cpu.NEON:
		return boundRowsNEON(a, step, count, length, growth)
	default:
		return boundRowsGo(a, step, count, length, growth)
	}
}

func skew(a []float64, stride, i, left, right int) (bound, gap float64) {
	switch {
	case cpu.NEON:
		return skewNEON(a, stride, i, left, right)
	default:
		return skewGo(a, stride, i, left, right)
	}
}

func load(sums *[8]float64, rows []float64, stride int, tiles []float64, single []float32,
	a float64, src []float64, srcStride int, upper bool, i, left, right int) {
	switch {
	case cpu.NEON:
		loadNEON(sums, rows, stride, tiles, single, a, src, srcStride, upper, i, left, right)
	default:
		loadGo(sums, rows, stride, tiles, single, a, src, srcStride, upper, i, left, right)
	}
}
