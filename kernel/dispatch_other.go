//go:build (!amd64 && !arm64) || purego || noasm

package kernel

func dot(x, y []float64) float64 { return dotGo(x, y) }

func asum(x []float64) float64 { return asumGo(x) }

func scale(dst []float64, a float64, x []float64) { scaleGo(dst, a, x) }

func combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	combineGo(dst, a, x, b, y)
}

func softThreshold(dst, x []float64, t float64) float64 { return softThresholdGo(dst, x, t) }

func support(x []float64) uint64 { return supportGo(x) }

func dotAxpy(dst, row, x []float64, a float64) float64 { return dotAxpyGo(dst, row, x, a) }

func addRows(dst, a []float64, stride int, x []float64, set uint64, keep bool) {
	addRowsGo(dst, a, stride, x, set, keep)
}

func dotRows(dst *[8]float64, a []float64, stride int, x []float64) { dotRowsGo(dst, a, stride, x) }

func symvLower(dst, a []float64, stride int, x []float64, done int) {
	symvLowerGo(dst, a, stride, x, done)
}

func symvUpper(dst, a []float64, stride int, x []float64, done int) {
	symvUpperGo(dst, a, stride, x, done)
}
