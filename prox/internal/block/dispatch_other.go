//go:build !amd64 || purego || noasm

package block

func product(dst, a, b []float64, rows, inner, cols int) { productGo(dst, a, b, rows, inner, cols) }

func mix(dst, a, x, b, y []float64) { mixGo(dst, a, x, b, y) }
