//go:build !purego && !noasm

package shrink

import "github.com/proxystep/proxystep/internal/cpu"

// Plain branches choose the kernel: a table of functions would make every
// argument escape to the heap.

func weighted(dst, x, w []float64, t float64) float64 {
	switch {
	case cpu.AVX512:
		return weightedAVX512(dst, x, w, t)
	case cpu.AVX2:
		return weightedAVX2(dst, x, w, t)
	default:
		return weightedGo(dst, x, w, t)
	}
}

func weightedSum(x, w []float64) float64 {
	switch {
	case cpu.AVX512:
		return weightedSumAVX512(x, w)
	case cpu.AVX2:
		return weightedSumAVX2(x, w)
	default:
		return weightedSumGo(x, w)
	}
}

func jumps(x, next []float64) float64 {
	switch {
	case cpu.AVX512:
		return jumpsAVX512(x, next)
	case cpu.AVX2:
		return jumpsAVX2(x, next)
	default:
		return jumpsGo(x, next)
	}
}

func peak(x []float64) (largest, sum float64) {
	switch {
	case cpu.AVX512:
		return peakAVX512(x)
	case cpu.AVX2:
		return peakAVX2(x)
	default:
		return peakGo(x)
	}
}

func excess(x []float64, level float64) (sum, count float64) {
	switch {
	case cpu.AVX512:
		return excessAVX512(x, level)
	case cpu.AVX2:
		return excessAVX2(x, level)
	default:
		return excessGo(x, level)
	}
}

func clip(dst, x []float64, level float64) {
	switch {
	case cpu.AVX512:
		clipAVX512(dst, x, level)
	case cpu.AVX2:
		clipAVX2(dst, x, level)
	default:
		clipGo(dst, x, level)
	}
}

func groupSquares(squares, x []float64, sizes []int) {
	switch {
	case cpu.AVX512:
		groupSquaresAVX512(squares, x, sizes)
	case cpu.AVX2:
		groupSquaresAVX2(squares, x, sizes)
	default:
		groupSquaresGo(squares, x, sizes)
	}
}

func groupShares(squares, w []float64, t, least float64) float64 {
	switch {
	case cpu.AVX512:
		return groupSharesAVX512(squares, w, t, least)
	case cpu.AVX2:
		return groupSharesAVX2(squares, w, t, least)
	default:
		return groupSharesGo(squares, w, t, least)
	}
}

func groupScale(dst, x, shares []float64, groups []uint8) {
	switch {
	case cpu.AVX512:
		groupScaleAVX512(dst, x, shares, groups)
	case cpu.AVX2:
		groupScaleAVX2(dst, x, shares, groups)
	default:
		groupScaleGo(dst, x, shares, groups)
	}
}
