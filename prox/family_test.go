package prox_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/prox"
)

// A member is one regulariser of vectors of length n, with its twin.
type member struct {
	name string
	n    int
	h    prox.Regularizer
	twin twin
}

// isCone reports whether the member has a constraint.
func (m member) isCone() bool {
	switch m.twin.(type) {
	case nonNegativeTwin, semidefiniteTwin, orthogonalTwin:
		return true
	}
	return false
}

// tolerance returns how far a prox may be from the twin's.
func (m member) tolerance() float64 {
	if _, ok := m.twin.(orthogonalTwin); ok {
		return 2e-7 // TestOrthogonalIsOptimal checks the other digits
	}
	return 2e-13
}

func repeat(w float64, n int) []float64 { return slices.Repeat([]float64{w}, n) }

// leading returns n weights, of which the first k are high.
func leading(k int, high, low float64, n int) []float64 {
	return append(repeat(high, k), repeat(low, n-k)...)
}

// randomWeights returns weights with ties, of which about a quarter are zero.
func randomWeights(rng *rand.Rand, n int) []float64 {
	w := make([]float64, n)
	for i := range w {
		w[i] = max(0, float64(rng.IntN(12)-2)/10)
	}
	return w
}

func fallingWeights(rng *rand.Rand, n int) []float64 {
	w, _ := falling(randomWeights(rng, n))
	return w
}

func family() (all []member) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{1, 2, 7, 19} {
		all = append(all, vectorMembers(rng, n)...)
	}
	for _, size := range [][2]int{{1, 1}, {1, 4}, {2, 2}, {3, 3}, {4, 4}, {3, 4}, {6, 2}, {5, 5}} {
		all = append(all, matrixMembers(rng, prox.Rect(size[0], size[1]), matrixTwin{rows: size[0], cols: size[1]})...)
	}
	for n := 1; n <= 6; n++ {
		all = append(all, matrixMembers(rng, prox.Sym(n), matrixTwin{rows: n, cols: n, symmetric: true})...)
	}
	return slices.Concat(all, []member{blocks()}, cones())
}

func blocks() member {
	h := problem.Must(prox.NewBlocks(
		prox.Block{Len: 4, H: problem.Must(prox.NewTotalVariation(4, 0.3))},
		prox.Block{Len: 2},
		prox.Block{Len: 3, H: problem.Must(prox.NewScaled(problem.Must(prox.NewL1(0.2)), 3))},
	))
	return member{"blocks", 9, h, slices.Concat(jumpTerms(9, 0.3)[:3], l1Terms(leading(6, 0, 0.6, 9)))}
}

func vectorMembers(rng *rand.Rand, n int) (all []member) {
	add := func(name string, h prox.Regularizer, twin twin) {
		all = append(all, member{fmt.Sprintf("%s %d", name, n), n, h, twin})
	}
	w, sorted, l1 := randomWeights(rng, n), fallingWeights(rng, n), l1Terms(repeat(0.2, n))
	labels, groupWeights := make([]int, n), randomWeights(rng, 1+n/3)
	for i := range labels {
		labels[i] = rng.IntN(len(groupWeights))
	}
	groups := groupTerms(labels, groupWeights)
	add("l1", problem.Must(prox.NewL1(0.2)), l1)
	add("weighted l1", problem.Must(prox.NewWeightedL1(w)), l1Terms(w))
	add("l-infinity", problem.Must(prox.NewLInf(0.7)), sortedTwin(leading(1, 0.7, 0, n)))
	add("sorted l1", problem.Must(prox.NewSortedL1(sorted)), sortedTwin(sorted))
	add("sorted l1 with a floor", problem.Must(prox.NewSortedL1(leading(1, 0.9, 0.2, n))), sortedTwin(leading(1, 0.9, 0.2, n)))
	add("group", problem.Must(prox.NewGroup(labels, groupWeights)), groups)
	add("sparse group", problem.Must(prox.NewSparseGroup(labels, groupWeights, 0.2)), slices.Concat(groups, l1))
	add("variation", problem.Must(prox.NewTotalVariation(n, 0.4)), jumpTerms(n, 0.4))
	add("variation and l1", problem.Must(prox.NewTotalVariationL1(n, 0.4, 0.2)), slices.Concat(jumpTerms(n, 0.4), l1))
	add("scaled", problem.Must(prox.NewScaled(problem.Must(prox.NewTotalVariation(n, 0.1)), 4)), jumpTerms(n, 0.4))
	return all
}

func matrixMembers(rng *rand.Rand, s prox.Shape, twin matrixTwin) (all []member) {
	add := func(name string, h prox.Regularizer, weights []float64) {
		twin.weights = weights
		all = append(all, member{fmt.Sprintf("%s %v", name, s), s.Dim(), h, twin})
	}
	r := s.MaxRank()
	sorted, k := fallingWeights(rng, r), min(2, r)
	add("nuclear", problem.Must(prox.NewNuclear(s, 0.3)), repeat(0.3, r))
	add("spectral", problem.Must(prox.NewSpectral(s, 0.7)), leading(1, 0.7, 0, r))
	add("nuclear-spectral", problem.Must(prox.NewNuclearSpectral(s, 0.25, 0.5)), leading(1, 0.75, 0.25, r))
	add("Ky Fan", problem.Must(prox.NewKyFan(s, k, 0.4)), leading(k, 0.4, 0, r))
	add("sorted nuclear", problem.Must(prox.NewSortedNuclear(s, sorted)), sorted)
	return all
}

func eachMember(t *testing.T, test func(t *testing.T, m member, rng *rand.Rand)) {
	for k, m := range family() {
		t.Run(m.name, func(t *testing.T) { test(t, m, rand.New(rand.NewPCG(3, uint64(k)))) })
	}
}

// trials returns how often to repeat a random test.
func trials(n int) int {
	if testing.Short() {
		return max(n/20, 1)
	}
	return n
}

// awkward returns a vector that is normal, or has zeros and ties (and so low
// ranks and repeated singular values), exactly or nearly.
func awkward(rng *rand.Rand, n int) []float64 {
	x, kind := make([]float64, n), rng.IntN(5)
	noise := math.Pow(10, -17*rng.Float64())
	for i := range x {
		switch kind {
		case 0:
			x[i] = rng.NormFloat64()
		case 1:
			x[i] = float64(rng.IntN(3) - 1)
		case 2:
			x[i] = float64(rng.IntN(3)-1) + noise*rng.NormFloat64()
		case 3:
			x[i] = float64(rng.IntN(5)/4) + noise*rng.NormFloat64()
		case 4:
			x[i] = 1 + noise*rng.NormFloat64()
		}
	}
	return x
}

func proxOf(h prox.Regularizer, x []float64, t float64) (z []float64, value float64) {
	z = repeat(math.NaN(), len(x))
	return z, h.Prox(z, x, t)
}

func near(got, want []float64, tol float64) bool {
	return floats.EqualFunc(got, want, func(a, b float64) bool { return a == b || math.Abs(a-b) <= tol })
}
