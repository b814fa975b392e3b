package match

import (
	"math"

	"github.com/proxystep/proxystep/vision/match/internal/affinity"
)

// significant is the surprise from which an alignment is not put down to chance.
const significant = 7

// judge sets the surprise and merit of the alignment that was fitted last.
//
// If a share ρ of unrelated distances agree to within 3σ, their differences
// have the density ρ/6σ. A set of k hypotheses, with f degrees of freedom beyond
// its motion, then fits with variance s² or better with a probability near
//
//	(ρ/6σ · √(2πe)·s)^f,
//
// the density times the volume of a ball. The surprise is −ln of that times the
// number of sets of k, for the k best members that make it greatest.
func (g *aligner) judge(a *alignment) {
	n, size := float64(len(g.pairs)), float64(len(a.members))
	density := g.density(size)

	a.surprise = math.Inf(-1)
	var sum, subsets, matchings float64
	for before, miss := range g.misses {
		k := float64(before + 1)
		sum += miss
		subsets += math.Log((n - k + 1) / k)
		matchings += math.Log(float64(g.sizeP-before) * float64(g.sizeQ-before) / k)
		if f := g.freedom(before + 1); k >= min(max(2, size/2), size) && k >= 2 {
			variance := sum/f + 1e-6*sigma*sigma // an exact fit may be a lattice's doing
			a.surprise = max(a.surprise, -min(subsets, matchings)-f/2*math.Log(2*math.Pi*math.E*variance*density*density))
		}
	}

	// A symmetric shape also fits its mirror image, which is seldom what is meant.
	if a.merit = a.surprise; a.motion.Mirrored {
		a.merit = min(a.merit/2, a.merit) - math.Ln2
	}
	if len(g.prior) > 0 {
		for _, h := range a.members {
			a.merit += g.prior[h]
		}
	}
}

// density returns ρ/6σ, leaving out the agreements within a set of the given size.
func (g *aligner) density(size float64) float64 {
	n, own := float64(len(g.pairs)), size*(size-1)
	return (max(g.nonzeros-own, 0) + 1) / (n*(n-1) - own + 4) / (2 * affinity.Reach)
}
