//go:build !purego && !noasm

package block

import "github.com/proxystep/proxystep/internal/cpu"

func product(dst, a, b []float64, rows, inner, cols int) {
	switch {
	case cpu.AVX512:
		productAVX512(dst, a, b, rows, inner, cols)
	case cpu.AVX2:
		productAVX2(dst, a, b, rows, inner, cols)
	default:
		productGo(dst, a, b, rows, inner, cols)
	}
}

func mix(dst, a, x, b, y []float64) {
	switch {
	case cpu.AVX512:
		mixAVX512(dst, a, x, b, y)
	case cpu.AVX2:
		mixAVX2(dst, a, x, b, y)
	default:
		mixGo(dst, a, x, b, y)
	}
}
