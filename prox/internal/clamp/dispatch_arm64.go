//go:build !purego && !noasm

package clamp

import "github.com/proxystep/proxystep/internal/cpu"

func above(dst, x []float64, halfLevel float64) float64 {
	switch {
	case cpu.NEON:
		return aboveNEON(dst, x, halfLevel)
	default:
		return aboveGo(dst, x, halfLevel)
	}
}
