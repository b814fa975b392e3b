//go:build !purego && !noasm

package ldl

import "github.com/proxystep/proxystep/internal/cpu"

func update(tile *[area]float64, u, l []float64) {
	switch {
	case cpu.AVX512:
		updateAVX512(tile, u, l)
	case cpu.AVX2:
		updateAVX2(tile, u, l)
	default:
		updateGo(tile, u, l)
	}
}

func eliminate(tile *[area]float64, inverse *[side]float64, u, l []float64) {
	switch {
	case cpu.AVX512:
		eliminateAVX512(tile, inverse, u, l)
	case cpu.AVX2:
		eliminateAVX2(tile, inverse, u, l)
	default:
		eliminateGo(tile, inverse, u, l)
	}
}

func pivot(tile *[area]float64, inverse *[side]float64, u, l []float64, size int) {
	switch {
	case cpu.AVX512:
		pivotAVX512(tile, inverse, u, l, size)
	case cpu.AVX2:
		pivotAVX2(tile, inverse, u, l, size)
	default:
		pivotGo(tile, inverse, u, l, size)
	}
}

func forward(own *[side]float64, l, x []float64) {
	switch {
	case cpu.AVX512:
		forwardAVX512(own, l, x)
	case cpu.AVX2:
		forwardAVX2(own, l, x)
	default:
		forwardGo(own, l, x)
	}
}

func backward(x, l []float64, own *[side]float64) {
	switch {
	case cpu.AVX512:
		backwardAVX512(x, l, own)
	case cpu.AVX2:
		backwardAVX2(x, l, own)
	default:
		backwardGo(x, l, own)
	}
}
