//go:build !purego && !noasm

package shrink

import "github.com/proxystep/proxystep/internal/cpu"

func weighted(dst, x, w []float64, t float64) float64 {
	switch {
	case cpu.NEON:
		return weightedNEON(dst, x, w, t)
	default:
		return weightedGo(dst, x, w, t)
	}
}

func weightedSum(x, w []float64) float64 {
	switch {
	case cpu.NEON:
		return weightedSumNEON(x, w)
	default:
		return weightedSumGo(x, w)
	}
}

func jumps(x, next []float64) float64 {
	switch {
	case cpu.NEON:
		return jumpsNEON(x, next)
	default:
		return jumpsGo(x, next)
	}
}

func peak(x []float64) (largest, sum float64) {
	switch {
	case cpu.NEON:
		return peakNEON(x)
	default:
		return peakGo(x)
	}
}

func excess(x []float64, level float64) (sum, count float64) {
	switch {
	case cpu.NEON:
		return excessNEON(x, level)
	default:
		return excessGo(x, level)
	}
}

func clip(dst, x []float64, level float64) {
	switch {
	case cpu.NEON:
		clipNEON(dst, x, level)
	default:
		clipGo(dst, x, level)
	}
}

func groupSquares(squares, x []float64, sizes []int) {
	switch {
	case cpu.NEON:
		groupSquaresNEON(squares, x, sizes)
	default:
		groupSquaresGo(squares, x, sizes)
	}
}

func groupShares(squares, w []float64, t, least float64) float64 {
	switch {
	case cpu.NEON:
		return groupSharesNEON(squares, w, t, least)
	default:
		return groupSharesGo(squares, w, t, least)
	}
}

func groupScale(dst, x, shares []float64, groups []uint8) {
	switch {
	case cpu.NEON:
		groupScaleNEON(dst, x, shares, groups)
	default:
		groupScaleGo(dst, x, shares, groups)
	}
}
