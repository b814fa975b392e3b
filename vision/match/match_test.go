package match

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxystep/proxystep/internal/testkit/alloc"
	"github.com/proxystep/proxystep/internal/testkit/cloud"
	"github.com/proxystep/proxystep/linalg"
)

var methods = []Method{Auto, Spectral, PGS}

// trials runs f with count generators, or with one under -short.
func trials(count uint64, f func(rng *rand.Rand)) {
	if testing.Short() {
		count = 1
	}
	for seed := range count {
		f(rand.New(rand.NewPCG(seed, 9)))
	}
}

func matcher(t *testing.T, o Options) *Matcher {
	t.Helper()
	m, err := New(o)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func toPairs(indices [][2]int) (pairs []Pair) {
	for _, c := range indices {
		pairs = append(pairs, Pair{I: c[0], J: c[1]})
	}
	return pairs
}

// indices returns the matches, once it has checked what every result promises.
func indices(t *testing.T, r Result, err error) (pairs [][2]int) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	for k, m := range r.Matches {
		if !(m.Score >= 0 && m.Score <= 1) || slices.ContainsFunc(r.Matches[:k], func(o Pair) bool { return o.I >= m.I || o.J == m.J }) {
			t.Fatalf("not one-to-one, in order and scored: %v", r.Matches)
		}
		pairs = append(pairs, [2]int{m.I, m.J})
	}
	if math.IsNaN(r.Motion.RMS) {
		t.Fatalf("motion %v", r.Motion)
	}
	return pairs
}

func solve(t *testing.T, o Options, s cloud.Scene) (Result, [][2]int) {
	t.Helper()
	p, q := s.Matrices()
	r, err := matcher(t, o).Match(p, q, toPairs(s.Candidates))
	return r, indices(t, r, err)
}

func dense(t *testing.T, a mat.Matrix) linalg.Operator {
	t.Helper()
	d, err := linalg.NewDense(a)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// overlap returns sets in a cube of side 100 that share some points exactly.
func overlap(rng *rand.Rand, dim, shared, sizeP, sizeQ int) cloud.Scene {
	p, q := cloud.Uniform(rng, dim*sizeP, 100), cloud.Uniform(rng, dim*sizeQ, 100)
	copy(q, p[:dim*shared])
	cloud.Move(rng, dim, q, 100)
	return cloud.Pair(rng, dim, p, q, shared)
}

func TestExactSetsGiveMatchesAndMotion(t *testing.T) {
	trials(10, func(rng *rand.Rand) {
		for _, c := range [][4]int{{2, 8, 8, 15}, {3, 8, 15, 8}, {3, 7, 11, 13}, {2, 3, 3, 3}} {
			s, mirrored := overlap(rng, c[0], c[1], c[2], c[3]), c[1] > 3 && rng.IntN(2) == 0
			for k := 0; mirrored && k < len(s.Q); k += s.Dim {
				s.Q[k] = -s.Q[k]
			}
			for _, method := range methods {
				r, got := solve(t, Options{Method: method, Sigma: 0.01}, s)
				if s.Correct(got) != c[1] || method == Auto && len(got) != c[1] || !r.Consistent || r.Motion.Mirrored != mirrored {
					t.Fatalf("%v, case %v, mirrored %v: %+v", method, c, mirrored, r)
				}
				rotation := r.Motion.Rotation
				if det := mat.Det(mat.NewDense(3, 3, slices.Concat(rotation[0][:], rotation[1][:], rotation[2][:]))); math.Abs(det-1) > 1e-12 {
					t.Errorf("determinant %v", det)
				}
				for i, j := range s.Partner {
					var x [3]float64
					copy(x[:s.Dim], s.P[i*s.Dim:])
					if y := r.Motion.Apply(x); j >= 0 && floats.Distance(y[:s.Dim], s.Q[j*s.Dim:][:s.Dim], 2) > 1e-9 {
						t.Fatalf("%v, case %v: point %d goes to %v", method, c, i, y)
					}
				}
			}
		}
	})
}

func TestScoresAreMeanAffinities(t *testing.T) {
	s := cloud.Simulate(rand.New(rand.NewPCG(1, 1)), 10, 2, 3)
	r, _ := solve(t, Options{Sigma: 5, All: true}, s)
	affinity := s.Affinity(5)
	for _, a := range r.Matches {
		want := 0.0
		for _, b := range r.Matches {
			want += affinity.At(12*a.I+a.J, 12*b.I+b.J) / 4.5 / 11
		}
		if math.Abs(a.Score-want) > 1e-6 {
			t.Errorf("%v: want the score %v", a, want)
		}
	}
}

func TestSpectralRoundsTheLeadingEigenvector(t *testing.T) {
	trials(5, func(rng *rand.Rand) {
		s := cloud.Simulate(rng, 6, 3, 6)
		var eigen mat.EigenSym
		var vectors mat.Dense
		if !eigen.Factorize(s.Affinity(5), true) {
			t.Fatal("no eigenvectors")
		}
		eigen.VectorsTo(&vectors)
		x := mat.Col(nil, 80, &vectors)
		floats.Mul(x, x)
		var want [][2]int
		for floats.Max(x) > 1e-16 {
			h := floats.MaxIdx(x)
			want = append(want, [2]int{h / 9, h % 9})
			for k := range 9 {
				x[h/9*9+k], x[k*9+h%9] = 0, 0
			}
		}
		slices.SortFunc(want, func(a, b [2]int) int { return a[0] - b[0] })
		if _, got := solve(t, Options{Method: Spectral, Sigma: 5}, s); !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

func TestOrderAndUnitDoNotMatter(t *testing.T) {
	trials(8, func(rng *rand.Rand) {
		s := cloud.Simulate(rng, 10, 4, 4)
		unit, order := math.Pow(10, float64(rng.IntN(500)-250)), rng.Perm(14)
		other := cloud.Scene{Dim: 2, P: make([]float64, 28), Q: make([]float64, 28)}
		for from, to := range order {
			floats.ScaleTo(other.P[2*to:][:2], unit, s.P[2*from:][:2])
			floats.ScaleTo(other.Q[2*(13-from):][:2], unit, s.Q[2*from:][:2])
		}
		for _, o := range []Options{{}, {Sigma: 5}, {Sigma: 5, All: true}, {Method: Spectral}, {Method: PGS, Sigma: 5}} {
			r, want := solve(t, o, s)
			o.Sigma *= unit
			scaled, got := solve(t, o, other)
			missing := func(m [2]int) bool { return !slices.Contains(got, [2]int{order[m[0]], 13 - m[1]}) }
			if len(got) != len(want) || slices.ContainsFunc(want, missing) || math.Abs(scaled.Sigma/unit/r.Sigma-1) > 1e-9 {
				t.Errorf("%+v: %v became %v; sigma %v became %v", o, want, got, r.Sigma, scaled.Sigma)
			}
		}
	})
}

func TestReuseDoesNotAllocate(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	small, large := cloud.Simulate(rng, 5, 2, 1), cloud.Register(rng, cloud.Uniform(rng, 300, 1), 0.003, 80, 0.7)
	p, q := small.Matrices()
	u, v := large.Matrices()
	candidates, hypotheses, own := toPairs(large.Candidates), toPairs(small.Hypotheses()), dense(t, small.Affinity(5))
	for _, method := range methods {
		for _, all := range []bool{false, true} {
			o := Options{Method: method, All: all}
			m := matcher(t, o)
			var last Result
			run := func() {
				m.Match(u, v, candidates)
				m.MatchAffinity(own, hypotheses)
				last, _ = m.Match(p, q, nil)
			}
			run()
			if n := alloc.Count(run); n != 0 {
				t.Errorf("%+v: %v allocations", o, n)
			}
			if fresh, _ := solve(t, o, small); !slices.Equal(last.Matches, fresh.Matches) || last.Motion != fresh.Motion {
				t.Errorf("%+v: reused %v, fresh %v", o, last, fresh)
			}
		}
	}
}
