//go:build !amd64 || purego || noasm

package cpu

func detect() sets { return sets{} }
