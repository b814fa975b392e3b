package spca_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/spca"
)

func sparseOf(data mat.Matrix) *spca.Sparse {
	_, n := data.Dims()
	start, col, val := problem.CSR(data)
	return problem.Must(spca.NewSparse(n, start, col, val))
}

// thinned returns samples of which a seventh are left, but for an empty column, a
// constant one, one that is nearly full and one that is full and far from zero.
func thinned(rng *rand.Rand, m, n int) *mat.Dense {
	data := samples(rng, m, n)
	data.Apply(func(i, j int, v float64) float64 {
		switch {
		case j == 1:
			return 7.1
		case j == 2:
			return 1e6 + 5*v
		case j == 3 && i > 1 || j > 3 && rng.IntN(7) == 0:
			return v
		}
		return 0
	}, data)
	return data
}

func TestSparseEqualsDense(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, data := range []*mat.Dense{thinned(rng, 90, 40), thinned(rng, 60, 150), samples(rng, 9, 12)} {
		for _, o := range append(kinds[:3:3], spca.Options{Components: 3, Nonzeros: 4, Orthogonal: true}, spca.Options{Components: 2, Nonzeros: 3, NonNegative: true}) {
			for _, o.Standardize = range []bool{false, true} {
				got, want := fit(t, o, sparseOf(data)), fit(t, o, data)
				if !floats.EqualApprox(slices.Concat(got.Explained, got.Means, got.Scales), slices.Concat(want.Explained, want.Means, want.Scales), 1e-7) ||
					!floats.EqualApprox(got.Loadings[1], want.Loadings[1], 1e-5) || !(math.Abs(got.Total/want.Total-1) < 1e-10) {
					t.Errorf("%+v: explains %v of %v, want %v of %v", o, got.Explained, got.Total, want.Explained, want.Total)
				}
			}
		}
	}
}

func TestSparseCovariance(t *testing.T) {
	c := ring(30)
	for j := range 30 {
		c.SetSym(j, j, 2+math.Sqrt(float64(j)))
	}
	for _, o := range kinds {
		o.Covariance = true
		if got, want := fit(t, o, sparseOf(c)), fit(t, o, c); !floats.EqualApprox(got.Explained, want.Explained, 1e-7) {
			t.Errorf("%+v: explains %v, want %v", o, got.Explained, want.Explained)
		}
	}
}

// Five columns are nearly equal, among 30,000 that have seven entries each.
func TestLargeSparseTableStaysSparse(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	const m, n = 20_000, 30_000
	rng, cluster := rand.New(rand.NewPCG(1, 2)), []int{5, 777, 12_000, 20_001, 29_000}
	start, col, val := []int{0}, []int(nil), []float64(nil)
	for i := range m {
		for j := rng.IntN(3000); j < n; j += 1 + rng.IntN(6000) {
			if !slices.Contains(cluster, j) {
				col = append(col, j)
			}
		}
		if i%100 == 0 {
			col = append(col, cluster...)
		}
		slices.Sort(col[start[i]:])
		for start = append(start, len(col)); len(val) < len(col); {
			val = append(val, 1+0.01*rng.Float64())
		}
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	r := fit(t, spca.Options{Nonzeros: 5, Standardize: true}, problem.Must(spca.NewSparse(n, start, col, val)))
	runtime.ReadMemStats(&after)
	if bytes := after.TotalAlloc - before.TotalAlloc; bytes > 40<<20 || !(r.Explained[0] > 4.99) {
		t.Errorf("explains %v, in %d bytes", r.Explained[0], bytes)
	}
}

func TestSparseErrors(t *testing.T) {
	for phrase, c := range map[string]struct {
		start, col []int
		values     int
	}{
		"empty":             {[]int{0}, nil, 0},
		"2 values for 1":    {[]int{0, 1}, []int{0}, 2},
		"row starts":        {[]int{0, 2, 1}, []int{0}, 1},
		"row 0 has column":  {[]int{0, 2}, []int{1, 1}, 2},
		"row 1 has column ": {[]int{0, 0, 1}, []int{3}, 1},
	} {
		if _, err := spca.NewSparse(3, c.start, c.col, make([]float64, c.values)); !errors.Is(err, linalg.ErrSize) || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v, want %q", err, phrase)
		}
	}
	data := mat.NewDense(9, 9, nil)
	for v, phrase := range map[float64]string{math.Inf(1): "(4, 2)", 1e200: "overflows"} {
		data.Set(4, 2, v)
		if _, err := problem.Must(spca.New(spca.Options{})).Fit(sparseOf(data), nil); !errors.Is(err, linalg.ErrNotFinite) || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v, want %q", err, phrase)
		}
	}
}
