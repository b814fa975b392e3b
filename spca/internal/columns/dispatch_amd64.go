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

func narrow(dst []float32, x []float64, stride int, scale float64) {
	switch {
	case cpu.AVX512:
		narrowAVX512(dst, x, stride, scale)
	case cpu.AVX2:
		narrowAVX2(dst, x, stride, scale)
	default:
		narrowGo(dst, x, stride, scale)
	}
}

func pull(sums, panel, y []float32, low, high float32) {
	switch {
	case cpu.AVX512:
		pullAVX512(sums, panel, y, low, high)
	case cpu.AVX2:
		pullAVX2(sums, panel, y, low, high)
	default:
		pullGo(sums, panel, y, low, high)
	}
}

func crossColumns(tile *[4 * Width]float32, a, b []float32) {
	switch {
	case cpu.AVX512:
		crossColumnsAVX512(tile, a, b)
	case cpu.AVX2:
		crossColumnsAVX2(tile, a, b)
	default:
		crossColumnsGo(tile, a, b)
	}
}

func drain(sums, levels *[Width]float32, tile []float32) {
	switch {
	case cpu.AVX512:
		drainAVX512(sums, levels, tile)
	case cpu.AVX2:
		drainAVX2(sums, levels, tile)
	default:
		drainGo(sums, levels, tile)
	}
}

func sumRows(dst *[Width]float64, panel, y []float32, scale float64) {
	switch {
	case cpu.AVX512:
		sumRowsAVX512(dst, panel, y, scale)
	case cpu.AVX2:
		sumRowsAVX2(dst, panel, y, scale)
	default:
		sumRowsGo(dst, panel, y, scale)
	}
}
