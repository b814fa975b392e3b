package prox_test

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/prox"
)

// nonNegativeTwin is a twin on x ≥ 0. Its prox is Dykstra's alternation between
// the two.
type nonNegativeTwin struct{ twin }

func (c nonNegativeTwin) value(x []float64) float64 {
	if floats.Min(x) < 0 {
		return math.Inf(1)
	}
	return c.twin.value(x)
}

func (c nonNegativeTwin) prox(x []float64, t float64) []float64 {
	// It can crawl, so it runs from two starts. Any point where it rests is the prox.
	z, duals := make([]float64, len(x)), [2][]float64{make([]float64, len(x)), make([]float64, len(x))}
	for i, v := range x {
		duals[0][i] = min(v, 0)
	}
	for round := 0; ; round++ {
		dual, moved := duals[round%2], 0.0
		for i, v := range c.twin.prox(floats.SubTo(z, x, dual), t) {
			v += dual[i]
			z[i], dual[i], moved = max(v, 0), min(v, 0), max(moved, math.Abs(min(v, 0)-dual[i]))
		}
		if moved <= 4e-15 {
			return z
		}
	}
}

// semidefiniteTwin works on gonum's eigenvalues.
type semidefiniteTwin struct{ matrixTwin }

func (c semidefiniteTwin) eigen(x []float64) (values []float64, vectors *mat.Dense) {
	a, vectors := mat.NewSymDense(c.rows, nil), new(mat.Dense)
	c.each(func(k, i, j int, factor float64) { a.SetSym(i, j, x[k]/factor) })
	var eigen mat.EigenSym
	eigen.Factorize(a, true)
	eigen.VectorsTo(vectors)
	return eigen.Values(nil), vectors
}

func (c semidefiniteTwin) value(x []float64) float64 {
	values, _ := c.eigen(x)
	if values[0] < -1e-10*floats.Max(values) {
		return math.Inf(1)
	}
	for k, v := range values {
		values[k] = max(v, 0)
	}
	return c.weights.value(values)
}

func (c semidefiniteTwin) prox(x []float64, t float64) []float64 {
	values, vectors := c.eigen(x)
	var a mat.Dense
	a.Product(vectors, mat.NewDiagDense(c.rows, nonNegativeTwin{c.weights}.prox(values, t)), vectors.T())
	z := make([]float64, len(x))
	c.each(func(k, i, j int, factor float64) { z[k] = factor * a.At(i, j) })
	return z
}

// orthogonalTwin is a weighted l1 norm on the complement of some vectors. Its prox
// tries every pattern of signs, on which the problem is a projection.
type orthogonalTwin struct {
	weights     []float64
	nonNegative bool
	supports    [][]float64 // by set of entries, the projector on those vectors in it that are orthogonal
}

func newOrthogonalTwin(vectors [][]float64, weights []float64, nonNegative bool) orthogonalTwin {
	n := len(weights)
	c := orthogonalTwin{weights, nonNegative, make([][]float64, 1<<n)}
	for set := range c.supports {
		rows := slices.Concat(vectors...)
		for i := range n {
			rows = append(rows, make([]float64, n)...)
			rows[len(rows)-n+i] = float64(^set >> i & 1)
		}
		var svd mat.SVD
		var v mat.Dense
		svd.Factorize(mat.NewDense(len(rows)/n, n, rows), mat.SVDThin)
		svd.VTo(&v)
		projector := mat.NewDense(n, n, nil)
		for k := svd.Rank(1e-12); k < n; k++ {
			projector.RankOne(projector, 1, v.ColView(k), v.ColView(k))
		}
		c.supports[set] = projector.RawMatrix().Data
	}
	return c
}

func (c orthogonalTwin) project(z []float64, set int, x []float64) []float64 {
	for i := range z {
		z[i] = float64(set>>i&1) * floats.Dot(c.supports[set][i*len(x):][:len(x)], x)
	}
	return z
}

func (c orthogonalTwin) value(x []float64) float64 {
	projected := c.project(make([]float64, len(x)), len(c.supports)-1, x)
	if c.nonNegative && floats.Min(x) < 0 || floats.Distance(projected, x, 2) > 1e-10*floats.Norm(x, 2) {
		return math.Inf(1)
	}
	return l1Terms(c.weights).value(x)
}

// Every candidate with the signs it assumed is feasible, with the objective
// (‖x‖² − ‖z‖²)/2, so the prox is the longest. Lengths tell only about seven digits
// of the candidates apart, so a tie goes to the one with more freedom.
func (c orthogonalTwin) prox(x []float64, t float64) []float64 {
	n, longest := len(x), 0.0
	best, z, shifted := make([]float64, n), make([]float64, n), make([]float64, n)
	for set := range c.supports {
		for negative := range c.supports {
			if negative&^set != 0 || c.nonNegative && negative != 0 {
				continue
			}
			sign := func(i int) float64 { return float64(1 - 2*(negative>>i&1)) }
			for i, v := range x {
				shifted[i] = float64(set>>i&1) * (v - t*c.weights[i]*sign(i))
			}
			c.project(z, set, shifted)
			fits := true
			for i, v := range z {
				fits = fits && v*sign(i) >= -1e-15
			}
			if score := floats.Dot(z, z) + 1e-14*float64(bits.OnesCount(uint(set))); fits && score > longest {
				longest = score
				copy(best, z)
			}
		}
	}
	return best
}

// cones returns the family's members that have constraints.
func cones() (all []member) {
	rng := rand.New(rand.NewPCG(5, 6))
	for _, n := range []int{1, 7} {
		for _, m := range append(vectorMembers(rng, n), member{fmt.Sprint(n), n, nil, termSum{}}) {
			all = append(all, m.nonNegative())
		}
	}
	for _, order := range []int{1, 2, 3, 4, 6} {
		shape, twin := prox.Sym(order), matrixTwin{order, order, true, repeat(0, order)}
		members := append(matrixMembers(rng, shape, twin), member{shape.String(), shape.Dim(), nil, twin})
		members[0].h = problem.Must(prox.NewScaled(problem.Must(prox.NewNuclear(shape, 0.1)), 3))
		for _, m := range members {
			all = append(all, member{"semidefinite " + m.name, m.n, problem.Must(prox.NewSemidefinite(order, m.h)), semidefiniteTwin{m.twin.(matrixTwin)}})
		}
	}
	return slices.Concat(all, orthogonalMembers(rng), []member{blocks().nonNegative()})
}

func (m member) nonNegative() member {
	return member{"non-negative " + m.name, m.n, problem.Must(prox.NewNonNegative(m.h)), nonNegativeTwin{m.twin}}
}

func orthogonalMembers(rng *rand.Rand) (all []member) {
	const n = 6
	for k, vectors := range [][][]float64{
		{{1, -2, 3, -1, 0.5, 1}},
		{problem.Unit(rng, n), problem.Unit(rng, n)},
		{{1, -1, 0, 0, 0, 0}, {0, 0, 0, 0, 0, 0}, {0, 0, 2, 1, 0, 0}, {3, -3, 2, 1, 0, 0}},
		{{1, 1, -1, -1, 0, 0}, {1, 1, -1, 0, 1, -1}, {0, 1, 0, 0, 0, 0}},
	} {
		w := randomWeights(rng, n)
		for _, m := range []struct {
			name    string
			h       prox.Regularizer
			weights []float64
		}{
			{"alone", nil, repeat(0, n)},
			{"l1", problem.Must(prox.NewScaled(problem.Must(prox.NewL1(0.1)), 2)), repeat(0.2, n)},
			{"weighted l1", problem.Must(prox.NewWeightedL1(w)), w},
		} {
			name := fmt.Sprintf("orthogonal %d %s", k, m.name)
			all = append(all,
				member{name, n, problem.Must(prox.NewOrthogonal(vectors, m.h)), newOrthogonalTwin(vectors, m.weights, false)},
				member{"non-negative " + name, n, problem.Must(prox.NewOrthogonal(vectors, problem.Must(prox.NewNonNegative(m.h)))), newOrthogonalTwin(vectors, m.weights, true)})
		}
	}
	return all
}
