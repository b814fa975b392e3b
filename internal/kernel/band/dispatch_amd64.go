//go:build !purego && !noasm

package band

import "github.com/proxystep/proxystep/internal/cpu"

func multiply(dst []float64, counts, col []uint32, val, x []float64) {
	if cpu.AVX2 {
		multiplyAVX2(dst, counts, col, val, x)
	} else {
		multiplyGo(dst, counts, col, val, x)
	}
}
