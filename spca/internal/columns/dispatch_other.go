//go:build !amd64 || purego || noasm

package columns

func addMoments(sums, squares, x, origin []float64) { addMomentsGo(sums, squares, x, origin) }

func standardize(dst, x, means, factors []float64) { standardizeGo(dst, x, means, factors) }

func crossRows(dst *[16]float64, a, b []float64, stride int) { crossRowsGo(dst, a, b, stride) }
