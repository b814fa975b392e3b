//go:build !purego && !noasm

package kernel

import "github.com/proxystep/proxystep/internal/cpu"

// Plain branches choose the kernel: a table of functions would make every
// argument escape to the heap.

func dot(x, y []float64) float64 {
	switch {
	case len(x) < cpu.Short || !cpu.AVX2:
		return dotGo(x, y)
	case len(x) > cpu.Run:
		return dotLong(x, y)
	case cpu.AVX512:
		return dotAVX512(x, y)
	default:
		return dotAVX2(x, y)
	}
}

func asum(x []float64) float64 {
	switch {
	case len(x) < cpu.Short || !cpu.AVX2:
		return asumGo(x)
	case len(x) > cpu.Run:
		return asumLong(x)
	case cpu.AVX512:
		return asumAVX512(x)
	default:
		return asumAVX2(x)
	}
}

func scale(dst []float64, a float64, x []float64) {
	switch {
	case len(dst) < cpu.Short || !cpu.AVX2:
		scaleGo(dst, a, x)
	case len(dst) > cpu.Run:
		scaleLong(dst, a, x)
	case cpu.AVX512:
		scaleAVX512(dst, a, x)
	default:
		scaleAVX2(dst, a, x)
	}
}

func combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	switch {
	case len(dst) < cpu.Short || !cpu.AVX2:
		combineGo(dst, a, x, b, y)
	case len(dst) > cpu.Run:
		combineLong(dst, a, x, b, y)
	case cpu.AVX512:
		combineAVX512(dst, a, x, b, y)
	default:
		combineAVX2(dst, a, x, b, y)
	}
}

func softThreshold(dst, x []float64, t float64) float64 {
	switch {
	case len(dst) < cpu.Short || !cpu.AVX2:
		return softThresholdGo(dst, x, t)
	case len(dst) > cpu.Run:
		return softThresholdLong(dst, x, t)
	case cpu.AVX512:
		return softThresholdAVX512(dst, x, t)
	default:
		return softThresholdAVX2(dst, x, t)
	}
}

func support(x []float64) uint64 {
	switch {
	case len(x) < cpu.Short || !cpu.AVX2:
		return supportGo(x)
	case cpu.AVX512:
		return supportAVX512(x)
	default:
		return supportAVX2(x)
	}
}

func dotAxpy(dst, row, x []float64, a float64) float64 {
	switch {
	case len(dst) < cpu.Short || !cpu.AVX2:
		return dotAxpyGo(dst, row, x, a)
	case len(dst) > cpu.Run:
		return dotAxpyLong(dst, row, x, a)
	case cpu.AVX512:
		return dotAxpyAVX512(dst, row, x, a)
	default:
		return dotAxpyAVX2(dst, row, x, a)
	}
}

func addRows(dst, a []float64, stride int, x []float64, set uint64, keep bool) {
	switch {
	case cpu.AVX512:
		addRowsAVX512(dst, a, stride, x, set, keep)
	case cpu.AVX2:
		addRowsAVX2(dst, a, stride, x, set, keep)
	default:
		addRowsGo(dst, a, stride, x, set, keep)
	}
}

func dotRows(dst *[8]float64, a []float64, stride int, x []float64) {
	switch {
	case cpu.AVX512:
		dotRowsAVX512(dst, a, stride, x)
	case cpu.AVX2:
		dotRowsAVX2(dst, a, stride, x)
	default:
		dotRowsGo(dst, a, stride, x)
	}
}

func symvLower(dst, a []float64, stride int, x []float64, done int) {
	switch {
	case cpu.AVX512:
		symvLowerAVX512(dst, a, stride, x, done)
	case cpu.AVX2:
		symvLowerAVX2(dst, a, stride, x, done)
	default:
		symvLowerGo(dst, a, stride, x, done)
	}
}

func symvUpper(dst, a []float64, stride int, x []float64, done int) {
	switch {
	case cpu.AVX512:
		symvUpperAVX512(dst, a, stride, x, done)
	case cpu.AVX2:
		symvUpperAVX2(dst, a, stride, x, done)
	default:
		symvUpperGo(dst, a, stride, x, done)
	}
}
