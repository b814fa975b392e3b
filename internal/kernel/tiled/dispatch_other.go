//go:build (!amd64 && !arm64) || purego || noasm

package tiled

func narrow(dst []float32, stride int, a float64, x []float64) { narrowGo(dst, stride, a, x) }

func widen(dst []float64, a float64, x []float32) { widenGo(dst, a, x) }

func symvDouble(dst, l, x []float64, from, to, left, right int) {
	symvDoubleGo(dst, l, x, from, to, left, right)
}

func symvSingle(dst, l, x []float32, from, to, left, right int) {
	symvSingleGo(dst, l, x, from, to, left, right)
}

func symvSmall(dst, rows, x []float64) { symvSmallGo(dst, rows, x) }

func transpose(dst []float64, dstStride int, src []float64, srcStride int) {
	transposeGo(dst, dstStride, src, srcStride)
}
