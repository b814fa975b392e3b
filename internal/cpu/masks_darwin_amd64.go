//go:build !purego && !noasm

package cpu

import "syscall"

// keepsMasks reports whether the operating system restores AVX-512's mask
// registers after a signal.
func keepsMasks() bool {
	release, err := syscall.Sysctl("kern.osrelease")
	return err == nil && darwinKeepsMasks(release)
}
