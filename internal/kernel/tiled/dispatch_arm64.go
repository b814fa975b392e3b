//go:build !purego && !noasm

package tiled

import "github.com/proxystep/proxystep/internal/cpu"

func narrow(dst []float32, stride int, a float64, x []float64) {
	switch {
	case cpu.NEON:
		narrowNEON(dst, stride, a, x)
	default:
		narrowGo(dst, stride, a, x)
	}
}

func widen(dst []float64, a float64, x []float32) {
	switch {
	case cpu.NEON:
		widenNEON(dst, a, x)
	default:
		widenGo(dst, a, x)
	}
}

func symvDouble(dst, l, x []float64, from, to, left, right int) {
	switch {
	case cpu.NEON:
		symvDoubleNEON(dst, l, x, from, to, left, right)
	default:
		symvDoubleGo(dst, l, x, from, to, left, right)
	}
}

func symvSingle(dst, l, x []float32, from, to, left, right int) {
	switch {
	case cpu.NEON:
		symvSingleNEON(dst, l, x, from, to, left, right)
	default:
		symvSingleGo(dst, l, x, from, to, left, right)
	}
}

func symvSmall(dst, rows, x []float64) {
	switch {
	case cpu.NEON:
		symvSmallNEON(dst, rows, x)
	default:
		symvSmallGo(dst, rows, x)
	}
}

// transpose serves only loadGo.
func transpose(dst []float64, dstStride int, src []float64, srcStride int) {
	transposeGo(dst, dstStride, src, srcStride)
}
