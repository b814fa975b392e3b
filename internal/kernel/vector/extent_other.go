//go:build !amd64 || purego || noasm

package vector

func extent(x []float64) (lo, hi float64) { return extentGo(x) }
