// Package cpu chooses, once at start-up, which vector instructions the kernels
// may use.
package cpu

import "os"

// The usable instruction sets. AVX512 implies AVX2. Only tests change them
// after start-up.
var (
	// AVX512 stands for the F, DQ, VL and BW subsets.
	AVX512 bool
	// AVX2 stands for AVX, AVX2, FMA, BMI1, BMI2 and POPCNT.
	AVX2 bool
	// NEON stands for the Advanced SIMD instructions of ARMv8.0.
	NEON bool
)

// OpenBLAS says that dense products go to OpenBLAS. The openblas build tag sets
// it; tests and benchmarks clear it to reach the module's own kernels.
var OpenBLAS bool

// sets says which instruction sets there are.
type sets struct{ avx512, avx2, neon bool }

func init() {
	usable := detect().upTo(os.Getenv("PGS_KERNEL")).allowedBy(os.Getenv("GODEBUG"))
	AVX512, AVX2, NEON = usable.avx512, usable.avx2, usable.neon
}

// Level names the widest set in use: "avx512", "avx2", "neon" or "generic".
func Level() string {
	switch {
	case AVX512:
		return "avx512"
	case AVX2:
		return "avx2"
	case NEON:
		return "neon"
	}
	return "generic"
}
