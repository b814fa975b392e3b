//go:build !purego && !noasm

package columns

import "github.com/proxystep/proxystep/internal/cpu"

func addMoments(sums, squares, x, origin []float64) {
	switch {
	case cpu.AVX512:
		addMomentsAVX512(sums, squares, x, origin)
	case cpu.AVX2:
		addMomentsAVX2(sums, squares, x, origin)
	default:
		addMomentsGo(sums, squares, x, origin)
	}
}

func standardize(dst, x, means, factors []float64) {
	switch {
	case cpu.AVX512:
		standardizeAVX512(dst, x, means, factors)
	case cpu.AVX2:
		standardizeAVX2(dst, x, means, factors)
	default:
		standardizeGo(dst, x, means, factors)
	}
}

func crossRows(dst *[16]float64, a, b []float64, stride int) {
	switch {
	case cpu.AVX512:
		crossRowsAVX512(dst, a, b, stride)
	case cpu.AVX2:
		crossRowsAVX2(dst, a, b, stride)
	default:
		crossRowsGo(dst, a, b, stride)
	}
}
