//go:build !purego && !noasm

package cpu

import "github.com/klauspost/cpuid/v2"

// detect reports what both the processor and the operating system support:
// cpuid sets the AVX flags only when XGETBV shows that the registers are saved.
func detect() (s sets) {
	s.avx2 = cpuid.CPU.Supports(cpuid.OSXSAVE, cpuid.AVX, cpuid.AVX2, cpuid.FMA3, cpuid.BMI1, cpuid.BMI2, cpuid.POPCNT)
	s.avx512 = s.avx2 && cpuid.CPU.Supports(cpuid.AVX512F, cpuid.AVX512DQ, cpuid.AVX512VL, cpuid.AVX512BW) && keepsMasks()
	return s
}
