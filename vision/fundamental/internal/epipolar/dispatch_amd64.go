//go:build !purego && !noasm

package epipolar

import "github.com/proxystep/proxystep/internal/cpu"

func split(x, y []float64, p [][2]float64) {
	switch {
	case cpu.AVX512:
		splitAVX512(x, y, p)
	case cpu.AVX2:
		splitAVX2(x, y, p)
	default:
		splitGo(x, y, p)
	}
}

func center(x, y, w []float64, cx, cy float64) float64 {
	switch {
	case cpu.AVX512:
		return centerAVX512(x, y, w, cx, cy)
	case cpu.AVX2:
		return centerAVX2(x, y, w, cx, cy)
	default:
		return centerGo(x, y, w, cx, cy)
	}
}

func overlap(x1, y1, x2, y2, w []float64, probe *[7]float64) (first, second, both float64) {
	switch {
	case cpu.AVX512:
		return overlapAVX512(x1, y1, x2, y2, w, probe)
	case cpu.AVX2:
		return overlapAVX2(x1, y1, x2, y2, w, probe)
	default:
		return overlapGo(x1, y1, x2, y2, w, probe)
	}
}

func moments(dst *[36]float64, x1, y1, x2, y2, w []float64) {
	switch {
	case cpu.AVX512:
		momentsAVX512(dst, x1, y1, x2, y2, w)
	case cpu.AVX2:
		momentsAVX2(dst, x1, y1, x2, y2, w)
	default:
		momentsGo(dst, x1, y1, x2, y2, w)
	}
}

func cross(dst *[9]float64, x1, y1, x2, y2, w []float64) {
	switch {
	case cpu.AVX512:
		crossAVX512(dst, x1, y1, x2, y2, w)
	case cpu.AVX2:
		crossAVX2(dst, x1, y1, x2, y2, w)
	default:
		crossGo(dst, x1, y1, x2, y2, w)
	}
}

func loss(x1, y1, x2, y2, w []float64, model *[16]float64) float64 {
	switch {
	case cpu.AVX512:
		return lossAVX512(x1, y1, x2, y2, w, model)
	case cpu.AVX2:
		return lossAVX2(x1, y1, x2, y2, w, model)
	default:
		return lossGo(x1, y1, x2, y2, w, model)
	}
}

func squares(dst, x1, y1, x2, y2, w []float64, model *[16]float64) {
	switch {
	case cpu.AVX512:
		squaresAVX512(dst, x1, y1, x2, y2, w, model)
	case cpu.AVX2:
		squaresAVX2(dst, x1, y1, x2, y2, w, model)
	default:
		squaresGo(dst, x1, y1, x2, y2, w, model)
	}
}

func linearize(u1, v1, u2, v2, stiffness, pull, x1, y1, x2, y2, w []float64, model *[16]float64) float64 {
	switch {
	case cpu.AVX512:
		return linearizeAVX512(u1, v1, u2, v2, stiffness, pull, x1, y1, x2, y2, w, model)
	case cpu.AVX2:
		return linearizeAVX2(u1, v1, u2, v2, stiffness, pull, x1, y1, x2, y2, w, model)
	default:
		return linearizeGo(u1, v1, u2, v2, stiffness, pull, x1, y1, x2, y2, w, model)
	}
}
