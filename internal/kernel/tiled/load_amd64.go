//go:build !purego && !noasm

package tiled

import "github.com/proxystep/proxystep/internal/cpu"

func boundRows(a []float64, step, count, length, growth int) float64 {
	switch {
	case cpu.AVX512:
		return boundRowsAVX512(a, step, count, length, growth)
	case cpu.AVX2:
		return boundRowsAVX2(a, step, count, length, growth)
	default:
		return boundRowsGo(a, step, count, length, growth)
	}
}

func skew(a []float64, stride, i, left, right int) (bound, gap float64) {
	switch {
	case cpu.AVX512:
		return skewAVX512(a, stride, i, left, right)
	case cpu.AVX2:
		return skewAVX2(a, stride, i, left, right)
	default:
		return skewGo(a, stride, i, left, right)
	}
}

func load(sums *[8]float64, rows []float64, stride int, tiles []float64, single []float32,
	a float64, src []float64, srcStride int, upper bool, i, left, right int) {
	switch {
	case cpu.AVX512:
		loadAVX512(sums, rows, stride, tiles, single, a, src, srcStride, upper, i, left, right)
	case cpu.AVX2:
		loadAVX2(sums, rows, stride, tiles, single, a, src, srcStride, upper, i, left, right)
	default:
		loadGo(sums, rows, stride, tiles, single, a, src, srcStride, upper, i, left, right)
	}
}

// transpose serves only loadGo.
func transpose(dst []float64, dstStride int, src []float64, srcStride int) {
	transposeGo(dst, dstStride, src, srcStride)
}
