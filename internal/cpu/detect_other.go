//go:build (!amd64 && !arm64) || purego || noasm

package cpu

func detect() sets { return sets{} }
