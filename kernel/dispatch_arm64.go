//go:build !purego && !noasm

package kernel

import "github.com/proxystep/proxystep/internal/cpu"

func dot(x, y []float64) float64 {
	switch {
	case len(x) > cpu.Run:
		return dotLong(x, y)
	case cpu.NEON:
		return dotNEON(x, y)
	default:
		return dotGo(x, y)
	}
}

func asum(x []float64) float64 {
	switch {
	case len(x) > cpu.Run:
		return asumLong(x)
	case cpu.NEON:
		return asumNEON(x)
	default:
		return asumGo(x)
	}
}

func scale(dst []float64, a float64, x []float64) {
	switch {
	case len(dst) > cpu.Run:
		scaleLong(dst, a, x)
	case cpu.NEON:
		scaleNEON(dst, a, x)
	default:
		scaleGo(dst, a, x)
	}
}

func combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	switch {
	case len(dst) > cpu.Run:
		combineLong(dst, a, x, b, y)
	case cpu.NEON:
		combineNEON(dst, a, x, b, y)
	default:
		combineGo(dst, a, x, b, y)
	}
}

func softThreshold(dst, x []float64, t float64) float64 {
	switch {
	case len(dst) > cpu.Run:
		return softThresholdLong(dst, x, t)
	case cpu.NEON:
		return softThresholdNEON(dst, x, t)
	default:
		return softThresholdGo(dst, x, t)
	}
}

func support(x []float64) uint64 {
	switch {
	case cpu.NEON:
		return supportNEON(x)
	default:
		return supportGo(x)
	}
}

func dotAxpy(dst, row, x []float64, a float64) float64 {
	switch {
	case len(dst) > cpu.Run:
		return dotAxpyLong(dst, row, x, a)
	case cpu.NEON:
		return dotAxpyNEON(dst, row, x, a)
	default:
		return dotAxpyGo(dst, row, x, a)
	}
}

func addRows(dst, a []float64, stride int, x []float64, set uint64, keep bool) {
	switch {
	case cpu.NEON:
		addRowsNEON(dst, a, stride, x, set, keep)
	default:
		addRowsGo(dst, a, stride, x, set, keep)
	}
}

func dotRows(dst *[8]float64, a []float64, stride int, x []float64) {
	switch {
	case cpu.NEON:
		dotRowsNEON(dst, a, stride, x)
	default:
		dotRowsGo(dst, a, stride, x)
	}
}

func symvLower(dst, a []float64, stride int, x []float64, done int) {
	switch {
	case cpu.NEON:
		symvLowerNEON(dst, a, stride, x, done)
	default:
		symvLowerGo(dst, a, stride, x, done)
	}
}

func symvUpper(dst, a []float64, stride int, x []float64, done int) {
	switch {
	case cpu.NEON:
		symvUpperNEON(dst, a, stride, x, done)
	default:
		symvUpperGo(dst, a, stride, x, done)
	}
}
