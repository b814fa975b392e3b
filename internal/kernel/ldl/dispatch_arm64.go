//go:build !purego && !noasm

package ldl

import "github.com/proxystep/proxystep/internal/cpu"

func update(tile *[area]float64, u, l []float64) {
	switch {
	case cpu.NEON:
		updateNEON(tile, u, l)
	default:
		updateGo(tile, u, l)
	}
}

func eliminate(tile *[area]float64, inverse *[side]float64, u, l []float64) {
	switch {
	case cpu.NEON:
		eliminateNEON(tile, inverse, u, l)
	default:
		eliminateGo(tile, inverse, u, l)
	}
}

func pivot(tile *[area]float64, inverse *[side]float64, u, l []float64, size int) {
	switch {
	case cpu.NEON:
		pivotNEON(tile, inverse, u, l, size)
	default:
		pivotGo(tile, inverse, u, l, size)
	}
}

func forward(own *[side]float64, l, x []float64) {
	switch {
	case cpu.NEON:
		forwardNEON(own, l, x)
	default:
		forwardGo(own, l, x)
	}
}

func backward(x, l []float64, own *[side]float64) {
	switch {
	case cpu.NEON:
		backwardNEON(x, l, own)
	default:
		backwardGo(x, l, own)
	}
}
