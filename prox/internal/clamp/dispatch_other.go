//go:build (!amd64 && !arm64) || purego || noasm

package clamp

func above(dst, x []float64, halfLevel float64) float64 { return aboveGo(dst, x, halfLevel) }
