//go:build (!amd64 && !arm64) || purego || noasm

package tiled

func boundRows(a []float64, step, count, length, growth int) float64 {
	return boundRowsGo(a, step, count, length, growth)
}

func skew(a []float64, stride, i, left, right int) (bound, gap float64) {
	return skewGo(a, stride, i, left, right)
}

func load(sums *[8]float64, rows []float64, stride int, tiles []float64, single []float32,
	a float64, src []float64, srcStride int, upper bool, i, left, right int) {
	loadGo(sums, rows, stride, tiles, single, a, src, srcStride, upper, i, left, right)
}
