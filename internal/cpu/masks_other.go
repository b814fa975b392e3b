//go:build amd64 && !darwin && !purego && !noasm

package cpu

func keepsMasks() bool { return true }
