//go:build !purego && !noasm

package vector

import "github.com/proxystep/proxystep/internal/cpu"

func extent(x []float64) (lo, hi float64) {
	switch {
	case len(x) < cpu.Short || !cpu.AVX2:
		return extentGo(x)
	case len(x) > cpu.Run:
		cpu.Runs(len(x), func(from, to int) {
			a, b := extent(x[from:to])
			lo, hi = min(lo, a), max(hi, b)
		})
		return lo, hi
	case cpu.AVX512:
		return extentAVX512(x)
	default:
		return extentAVX2(x)
	}
}
