//go:build !purego && !noasm

package tiled

import "github.com/proxystep/proxystep/internal/cpu"

// Plain branches choose the kernel: a table of functions would make every
// argument escape to the heap.

func narrow(dst []float32, stride int, a float64, x []float64) {
	switch {
	case cpu.AVX512:
		narrowAVX512(dst, stride, a, x)
	case cpu.AVX2:
		narrowAVX2(dst, stride, a, x)
	default:
		narrowGo(dst, stride, a, x)
	}
}

func widen(dst []float64, a float64, x []float32) {
	switch {
	case cpu.AVX512:
		widenAVX512(dst, a, x)
	case cpu.AVX2:
		widenAVX2(dst, a, x)
	default:
		widenGo(dst, a, x)
	}
}

func symvDouble(dst, l, x []float64, from, to, left, right int) {
	switch {
	case cpu.AVX512:
		symvDoubleAVX512(dst, l, x, from, to, left, right)
	case cpu.AVX2:
		symvDoubleAVX2(dst, l, x, from, to, left, right)
	default:
		symvDoubleGo(dst, l, x, from, to, left, right)
	}
}

func symvSingle(dst, l, x []float32, from, to, left, right int) {
	switch {
	case cpu.AVX512:
		symvSingleAVX512(dst, l, x, from, to, left, right)
	case cpu.AVX2:
		symvSingleAVX2(dst, l, x, from, to, left, right)
	default:
		symvSingleGo(dst, l, x, from, to, left, right)
	}
}

func symvSmall(dst, rows, x []float64) {
	switch {
	case cpu.AVX512:
		symvSmallAVX512(dst, rows, x)
	case cpu.AVX2:
		symvSmallAVX2(dst, rows, x)
	default:
		symvSmallGo(dst, rows, x)
	}
}
