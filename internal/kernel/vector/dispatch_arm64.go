//go:build !purego && !noasm

package vector

import "github.com/proxystep/proxystep/internal/cpu"

func dots(x, y []float64) (xx float64, xy float64) {
	switch {
	case len(x) > cpu.Run:
		return dotsLong(x, y)
	case cpu.NEON:
		return dotsNEON(x, y)
	default:
		return dotsGo(x, y)
	}
}

func blend(y, dy []float64, a float64, x, dx []float64, b float64, p, dp []float64) float64 {
	switch {
	case len(y) > cpu.Run:
		return blendLong(y, dy, a, x, dx, b, p, dp)
	case cpu.NEON:
		return blendNEON(y, dy, a, x, dx, b, p, dp)
	default:
		return blendGo(y, dy, a, x, dx, b, p, dp)
	}
}

func measure(sums *[8]float64, z, dz, y, dy, x []float64, toSphere, toTangent float64) {
	switch {
	case len(z) > cpu.Run:
		measureLong(sums, z, dz, y, dy, x, toSphere, toTangent)
	case cpu.NEON:
		measureNEON(sums, z, dz, y, dy, x, toSphere, toTangent)
	default:
		measureGo(sums, z, dz, y, dy, x, toSphere, toTangent)
	}
}
