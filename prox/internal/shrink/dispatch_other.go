//go:build (!amd64 && !arm64) || purego || noasm

package shrink

func weighted(dst, x, w []float64, t float64) float64 { return weightedGo(dst, x, w, t) }

func weightedSum(x, w []float64) float64 { return weightedSumGo(x, w) }

func jumps(x, next []float64) float64 { return jumpsGo(x, next) }

func peak(x []float64) (largest, sum float64) { return peakGo(x) }

func excess(x []float64, level float64) (sum, count float64) { return excessGo(x, level) }

func clip(dst, x []float64, level float64) { clipGo(dst, x, level) }

func groupSquares(squares, x []float64, sizes []int) { groupSquaresGo(squares, x, sizes) }

func groupShares(squares, w []float64, t, least float64) float64 {
	return groupSharesGo(squares, w, t, least)
}

func groupScale(dst, x, shares []float64, groups []uint8) { groupScaleGo(dst, x, shares, groups) }
