//go:build !purego && !noasm

package clamp

import "github.com/proxystep/proxystep/internal/cpu"

func above(dst, x []float64, halfLevel float64) float64 {
	switch {
	case cpu.AVX512:
		return aboveAVX512(dst, x, halfLevel)
	case cpu.AVX2:
		return aboveAVX2(dst, x, halfLevel)
	default:
		return aboveGo(dst, x, halfLevel)
	}
}
