package linalg

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// A hardMatrix makes random rows×cols matrices of a kind that breaks careless
// decompositions. With symmetric set, the left and right factors are the same.
type hardMatrix struct {
	name string
	make func(rng *rand.Rand, rows, cols int, symmetric bool) []float64
}

var hardMatrices = []hardMatrix{
	byEntry("zero", func(*rand.Rand, int, int) float64 { return 0 }),
	byEntry("Gaussian", func(rng *rand.Rand, _, _ int) float64 { return rng.NormFloat64() }),
	byEntry("ones", func(*rand.Rand, int, int) float64 { return 1 }),
	byEntry("small integers", func(rng *rand.Rand, _, _ int) float64 { return float64(rng.IntN(3) - 1) }),
	byEntry("diagonal", func(rng *rand.Rand, i, j int) float64 { return kronecker(i, j) * float64(rng.IntN(5)-2) }),
	byEntry("identity plus 1e-160", func(rng *rand.Rand, i, j int) float64 { return kronecker(i, j) + 1e-160*rng.NormFloat64() }),
	byEntry("identity plus any noise", func(rng *rand.Rand, i, j int) float64 {
		return kronecker(i, j) + math.Pow(10, -100*rng.Float64())*rng.NormFloat64()
	}),
	byEntry("one entry plus 1e-160", func(rng *rand.Rand, i, j int) float64 { return kronecker(i+j, 0) + 1e-160*rng.NormFloat64() }),
	byEntry("entries of any size", func(rng *rand.Rand, _, _ int) float64 { return math.Pow(10, -200*rng.Float64()) * rng.NormFloat64() }),
	byEntry("graded", func(rng *rand.Rand, i, j int) float64 { return math.Pow(1e-3, float64(i+j)) * rng.NormFloat64() }),
	bySpectrum("rank one", func(_ *rand.Rand, k, _ int) float64 { return kronecker(k, 0) }),
	bySpectrum("one short of full rank", func(rng *rand.Rand, k, r int) float64 { return (1 - kronecker(k, r-1)) * rng.NormFloat64() }),
	bySpectrum("all equal", func(*rand.Rand, int, int) float64 { return 1 }),
	bySpectrum("repeated", func(rng *rand.Rand, _, _ int) float64 { return float64(rng.IntN(4) - 1) }),
	bySpectrum("clustered", func(rng *rand.Rand, _, _ int) float64 { return float64(rng.IntN(2)) + math.Pow(10, -17*rng.Float64()) }),
	bySpectrum("first barely apart", func(rng *rand.Rand, k, _ int) float64 { return max(kronecker(k, 0), 1-rng.Float64()*rng.Float64()) }),
	bySpectrum("evenly spaced", func(_ *rand.Rand, k, _ int) float64 { return float64(k) }),
	bySpectrum("evenly spaced squares", func(_ *rand.Rand, k, _ int) float64 { return math.Sqrt(float64(k)) }),
	bySpectrum("ill conditioned", func(rng *rand.Rand, _, _ int) float64 { return math.Pow(10, -18*rng.Float64()) }),
}

var hardScales = []float64{1, 1e-300, 1e-160, 1e-40, 2e-9, 1e8, 1e40, 1e160, 1e300}

func kronecker(i, j int) float64 {
	if i == j {
		return 1
	}
	return 0
}

func byEntry(name string, entry func(rng *rand.Rand, i, j int) float64) hardMatrix {
	return hardMatrix{name, func(rng *rand.Rand, rows, cols int, symmetric bool) []float64 {
		a := make([]float64, rows*cols)
		for i := range rows {
			for j := range cols {
				a[i*cols+j] = entry(rng, i, j)
				if symmetric && j < i {
					a[i*cols+j] = a[j*cols+i]
				}
			}
		}
		return a
	}}
}

func bySpectrum(name string, value func(rng *rand.Rand, k, count int) float64) hardMatrix {
	return hardMatrix{name, func(rng *rand.Rand, rows, cols int, symmetric bool) []float64 {
		u, v := haarOrthogonal(rng, rows), haarOrthogonal(rng, cols)
		if symmetric {
			v = u
		}
		a := make([]float64, rows*cols)
		for k := range min(rows, cols) {
			s := value(rng, k, min(rows, cols))
			for i := range a {
				a[i] += s * (u.At(i/cols, k) * v.At(i%cols, k))
			}
		}
		return a
	}}
}

func haarOrthogonal(rng *rand.Rand, n int) *mat.Dense {
	q := mat.NewDense(n, n, nil)
	q.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, q)
	var qr mat.QR
	qr.Factorize(q)
	qr.QTo(q)
	return q
}

// eachHardMatrix runs check on count matrices of every kind, cycling through
// the scales.
func eachHardMatrix(t *testing.T, rows, cols int, symmetric bool, count int, check func(a []float64) error) {
	t.Helper()
	if testing.Short() {
		count = (count + 19) / 20
	}
	rng := rand.New(rand.NewPCG(uint64(rows), uint64(cols)))
	for kind, hard := range hardMatrices {
		for trial := range count {
			a, scale := hard.make(rng, rows, cols, symmetric), hardScales[(kind+trial)%len(hardScales)]
			for i := range a {
				a[i] *= scale
			}
			before := slices.Clone(a)
			if err := check(a); err != nil {
				t.Errorf("%d×%d, %s, scale %g: %v", rows, cols, hard.name, scale, err)
				break
			}
			if !slices.Equal(a, before) {
				t.Fatalf("%d×%d, %s: the input changed", rows, cols, hard.name)
			}
		}
	}
}

// factorErrors holds the worst errors seen, in ulps: of an entry of the
// product of the factors, against the spectral norm, and of an entry of the
// factors' Gram matrices.
type factorErrors struct{ product, orthogonality float64 }

// check verifies that a = Σ values[k]·uₖvₖᵀ with falling values and orthonormal
// vectors. That determines the values, so no other reference is needed.
func (worst *factorErrors) check(ut, values, vt, a []float64, ulps float64) error {
	const ulp = 0x1p-52
	r := len(values)
	rows, cols := len(ut)/r, len(vt)/r
	for k := 1; k < r; k++ {
		if !(values[k] <= values[k-1]) {
			return fmt.Errorf("values do not fall: %v", values)
		}
	}
	norm := max(values[0], -values[r-1], 0x1p-1022)
	var product, orthogonality float64
	for i, entry := range a {
		rest := entry / norm
		for k, value := range values {
			rest -= value / norm * ut[k*rows+i/cols] * vt[k*cols+i%cols]
		}
		product = max(product, math.Abs(rest)/ulp)
	}
	for _, factor := range [][]float64{ut, vt} {
		n := len(factor) / r
		for i := range r {
			for j := range i + 1 {
				rest := kronecker(i, j)
				for k := range n {
					rest -= factor[i*n+k] * factor[j*n+k]
				}
				orthogonality = max(orthogonality, math.Abs(rest)/ulp)
			}
		}
	}
	worst.product, worst.orthogonality = max(worst.product, product), max(worst.orthogonality, orthogonality)
	if !(product <= ulps && orthogonality <= ulps) {
		return fmt.Errorf("product off by %.1f ulps, orthogonality by %.1f; want at most %g", product, orthogonality, ulps)
	}
	return nil
}

// smallRoutines gives the four fixed-size routines one signature.
var smallRoutines = []struct {
	name      string
	n         int
	symmetric bool
	run       func(ut, s, vt, a []float64) error
}{
	{"SVD3", 3, false, func(ut, s, vt, a []float64) error {
		return SVD3((*[9]float64)(ut), (*[3]float64)(s), (*[9]float64)(vt), (*[9]float64)(a))
	}},
	{"SVD4", 4, false, func(ut, s, vt, a []float64) error {
		return SVD4((*[16]float64)(ut), (*[4]float64)(s), (*[16]float64)(vt), (*[16]float64)(a))
	}},
	{"Eigen3", 3, true, func(ut, s, vt, a []float64) error {
		defer copy(ut, vt)
		return Eigen3((*[3]float64)(s), (*[9]float64)(vt), (*[9]float64)(a))
	}},
	{"Eigen4", 4, true, func(ut, s, vt, a []float64) error {
		defer copy(ut, vt)
		return Eigen4((*[4]float64)(s), (*[16]float64)(vt), (*[16]float64)(a))
	}},
}

func TestSmallAccuracy(t *testing.T) {
	for _, routine := range smallRoutines {
		t.Run(routine.name, func(t *testing.T) {
			n := routine.n
			ut, s, vt := make([]float64, n*n), make([]float64, n), make([]float64, n*n)
			var worst factorErrors
			eachHardMatrix(t, n, n, routine.symmetric, 1800, func(a []float64) error {
				if err := routine.run(ut, s, vt, a); err != nil {
					return err
				}
				if !routine.symmetric && math.Signbit(s[n-1]) {
					return fmt.Errorf("negative singular value in %v", s)
				}
				return worst.check(ut, s, vt, a, 16)
			})
			t.Logf("worst errors in ulps: %+.1f", worst)
		})
	}
}

func TestSmallInPlaceWithoutAllocating(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, routine := range smallRoutines {
		n := routine.n
		a := hardMatrices[1].make(rng, n, n, routine.symmetric)
		ut, s, vt := make([]float64, n*n), make([]float64, n), make([]float64, n*n)
		var err error
		if allocs := testing.AllocsPerRun(5, func() { err = routine.run(ut, s, vt, a) }); allocs != 0 || err != nil {
			t.Errorf("%s: %g allocations, error %v", routine.name, allocs, err)
		}
		if err := routine.run(ut, s, a, a); err != nil || !slices.Equal(a, vt) {
			t.Errorf("%s in place: got %v, %v; want %v", routine.name, a, err, vt)
		}
	}
}

func TestSmallNotFinite(t *testing.T) {
	for _, routine := range smallRoutines {
		n := routine.n
		ut, s, vt := make([]float64, n*n), make([]float64, n), make([]float64, n*n)
		checkRefusesNotFinite(t, routine.name, n*n, func(a []float64) error { return routine.run(ut, s, vt, a) })
	}
}

func checkRefusesNotFinite(t *testing.T, name string, entries int, factorize func(a []float64) error) {
	t.Helper()
	for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		for i := range entries {
			a := slices.Repeat([]float64{1}, entries)
			a[i] = bad
			if err := factorize(a); !errors.Is(err, ErrNotFinite) {
				t.Fatalf("%s with %g in entry %d: got %v", name, bad, i, err)
			}
		}
	}
	if err := factorize(slices.Repeat([]float64{-math.MaxFloat64}, entries)); !errors.Is(err, ErrNotFinite) {
		t.Errorf("%s with a norm that overflows: got %v", name, err)
	}
}
