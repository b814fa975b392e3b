package bench

import (
	"math/rand/v2"
	"os"
	"testing"

	"github.com/proxystep/proxystep/internal/cpu"
)

// TestMain keeps the library on its own kernels, so that under the openblas tag
// only the peers go to OpenBLAS.
func TestMain(m *testing.M) {
	cpu.OpenBLAS = false
	os.Exit(m.Run())
}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 1)) }

// sizes returns the first size alone under -short.
func sizes(all ...int) []int {
	if testing.Short() {
		return all[:1]
	}
	return all
}

// bothLevels runs f as impl=proxystep, and again in portable Go as impl=generic.
func bothLevels(b *testing.B, f func(*testing.B)) {
	b.Run("impl=proxystep", f)
	avx512, avx2, neon := cpu.AVX512, cpu.AVX2, cpu.NEON
	defer func() { cpu.AVX512, cpu.AVX2, cpu.NEON = avx512, avx2, neon }()
	cpu.AVX512, cpu.AVX2, cpu.NEON = false, false, false
	b.Run("impl=generic", f)
}
