// Package cputest runs a test at every kernel level that the machine offers.
// It changes process-wide state, so its callers must not run in parallel.
package cputest

import (
	"testing"

	"github.com/proxystep/proxystep/internal/cpu"
)

// Each runs f as a subtest for each level, from OpenBLAS or the widest
// vectors down to portable Go.
func Each(t *testing.T, f func(t *testing.T)) {
	t.Helper()
	openBLAS, avx512, avx2, neon := cpu.OpenBLAS, cpu.AVX512, cpu.AVX2, cpu.NEON
	defer func() { cpu.OpenBLAS, cpu.AVX512, cpu.AVX2, cpu.NEON = openBLAS, avx512, avx2, neon }()
	if openBLAS {
		t.Run("openblas", f)
		cpu.OpenBLAS = false
	}
	for _, set := range []*bool{&cpu.AVX512, &cpu.AVX2, &cpu.NEON} {
		if *set {
			t.Run(cpu.Level(), f)
			*set = false
		}
	}
	t.Run(cpu.Level(), f)
}
