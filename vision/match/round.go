package match

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/proxystep/proxystep/internal/assign"
	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/vision/match/internal/graph"
)

// A rounding turns values on the hypotheses into one-to-one sets of them. What
// a method returns is good until the next call that returns the same type.
type rounding struct {
	*problem

	order, chosen  []int32
	takenP, takenQ []bool // all false between calls
	z, mz          []float64

	edges  []assign.Edge
	solver assign.Solver
}

// rank returns the hypotheses of positive x, greatest first.
func rank(dst []int32, x []float64) []int32 {
	dst = dst[:0]
	for h, v := range x {
		if v > 0 {
			dst = append(dst, int32(h))
		}
	}
	slices.SortFunc(dst, func(a, b int32) int { return cmp.Compare(x[b], x[a]) })
	return dst
}

// reset fits the workspace to the problem.
func (r *rounding) reset() {
	r.takenP, r.takenQ = graph.Resize(r.takenP, r.sizeP), graph.Resize(r.takenQ, r.sizeQ)
	clear(r.takenP)
	clear(r.takenQ)
	vector.Resize(&r.z, len(r.pairs))
	vector.Resize(&r.mz, len(r.pairs))
}

// take marks the points of a set as taken, or as free again.
func (r *rounding) take(set []int32, taken bool) {
	for _, h := range set {
		r.takenP[r.pairs[h].I], r.takenQ[r.pairs[h].J] = taken, taken
	}
}

// greedy takes hypotheses of positive x, greatest first, whose points are free.
func (r *rounding) greedy(x []float64) []int32 {
	r.order, r.chosen = rank(r.order, x), r.chosen[:0]
	for _, h := range r.order {
		if pair := r.pairs[h]; !r.takenP[pair.I] && !r.takenQ[pair.J] {
			r.takenP[pair.I], r.takenQ[pair.J] = true, true
			r.chosen = append(r.chosen, h)
		}
	}
	r.take(r.chosen, false)
	return r.chosen
}

// support returns Mz, where z marks the chosen hypotheses.
func (r *rounding) support(a linalg.Operator, chosen []int32) []float64 {
	clear(r.z)
	for _, h := range chosen {
		r.z[h] = 1
	}
	a.Apply(r.mz, r.z)
	return r.mz
}

// offer enters hypothesis h, with its gain, for the next assignment. Offers
// come in rising order.
func (r *rounding) offer(h int, gain float64) {
	r.edges = append(r.edges, assign.Edge{Row: r.pairs[h].I, Col: r.pairs[h].J, ID: int32(h), Gain: gain})
}

// assign returns the one-to-one set of offers with the greatest gain or, if all
// is set, the best of the largest sets.
func (r *rounding) assign(all bool) []int32 {
	if all {
		largest := math.SmallestNonzeroFloat64
		for _, e := range r.edges {
			largest = max(largest, math.Abs(e.Gain))
		}
		for k, e := range r.edges { // one more match outweighs any gain
			r.edges[k].Gain = e.Gain/largest + 2*float64(min(r.sizeP, r.sizeQ))
		}
	}
	r.chosen = r.solver.Solve(r.chosen[:0], r.edges, r.sizeQ)
	r.edges = r.edges[:0]
	return r.chosen
}

// fill extends a set to the largest size, by support. It gives up a chosen
// hypothesis only to make room.
func (r *rounding) fill(a linalg.Operator, chosen []int32) []int32 {
	if len(chosen) == min(r.sizeP, r.sizeQ) {
		return chosen
	}
	support := r.support(a, chosen)
	total := max(2*floats.Norm(support, 1), math.SmallestNonzeroFloat64)
	for h, s := range support {
		r.offer(h, r.z[h]+s/total)
	}
	return r.assign(true)
}
