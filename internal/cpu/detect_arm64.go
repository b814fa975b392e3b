//go:build !purego && !noasm

package cpu

// detect need not ask: Go's own runtime uses NEON on every arm64 system.
func detect() sets { return sets{neon: true} }
