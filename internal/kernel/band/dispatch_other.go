//go:build !amd64 || purego || noasm

package band

func multiply(dst []float64, counts, col []uint32, val, x []float64) {
	multiplyGo(dst, counts, col, val, x)
}
