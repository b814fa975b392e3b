//go:build !purego && !noasm

package vector

import "github.com/proxystep/proxystep/internal/cpu"

// Plain branches choose the kernel: a table of functions would make every
// argument escape to the heap.

func dots(x, y []float64) (xx float64, xy float64) {
	switch {
	case len(x) < cpu.Short || !cpu.AVX2:
		return dotsGo(x, y)
	case len(x) > cpu.Run:
		return dotsLong(x, y)
	case cpu.AVX512:
		return dotsAVX512(x, y)
	default:
		return dotsAVX2(x, y)
	}
}

func blend(y, dy []float64, a float64, x, dx []float64, b float64, p, dp []float64) float64 {
	switch {
	case len(y) < cpu.Short || !cpu.AVX2:
		return blendGo(y, dy, a, x, dx, b, p, dp)
	case len(y) > cpu.Run:
		return blendLong(y, dy, a, x, dx, b, p, dp)
	case cpu.AVX512:
		return blendAVX512(y, dy, a, x, dx, b, p, dp)
	default:
		return blendAVX2(y, dy, a, x, dx, b, p, dp)
	}
}

func measure(sums *[8]float64, z, dz, y, dy, x []float64, toSphere, toTangent float64) {
	switch {
	case len(z) < cpu.Short || !cpu.AVX2:
		measureGo(sums, z, dz, y, dy, x, toSphere, toTangent)
	case len(z) > cpu.Run:
		measureLong(sums, z, dz, y, dy, x, toSphere, toTangent)
	case cpu.AVX512:
		measureAVX512(sums, z, dz, y, dy, x, toSphere, toTangent)
	default:
		measureAVX2(sums, z, dz, y, dy, x, toSphere, toTangent)
	}
}
