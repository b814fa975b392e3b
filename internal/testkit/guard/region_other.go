//go:build !linux && !darwin

package guard

import "testing"

// region falls back on ordinary memory where pages cannot be protected.
func region(_ testing.TB, size int) []byte { return make([]byte, size) }
