package match

import (
	"math"

	"github.com/proxystep/proxystep/vision/match/internal/rigid"
)

// A nearby is a hypothesis, and its squared miss.
type nearby struct {
	h    int
	miss float64
}

// setGate sets the gate, but keeps its radius between σ and 6σ.
func (a *alignment) setGate(gate float64) { a.gate = min(max(gate, sigma*sigma), 36*sigma*sigma) }

// gather lists in g.near the hypotheses that a's motion nearly fits, and moves
// the gate to suit the clutter: the false hypotheses whose points are free.
func (g *aligner) gather(a *alignment) {
	harmless, clutter := g.harmless(a), 0.1 // none seen does not mean none
	shell := 4 * a.gate
	g.collect(&a.motion, max(shell, harmless))
	g.take(a.members, true)
	for _, n := range g.near {
		if a.gate <= n.miss && n.miss < shell && g.free(int32(n.h)) {
			clutter++
		}
	}
	g.take(a.members, false)
	a.setGate(max(g.balanced(a, clutter), harmless))
}

// collect lists in g.near the hypotheses that a motion misses by less than reach.
func (g *aligner) collect(motion *rigid.Motion, reach float64) {
	g.near = g.near[:0]
	var x, y, z float64
	moved := int32(-1)
	for h, pair := range g.pairs {
		if pair.I != moved {
			moved = pair.I
			x, y, z = motion.Move(&g.p[moved])
		}
		q := &g.q[pair.J]
		if miss := (x-q[0])*(x-q[0]) + (y-q[1])*(y-q[1]) + (z-q[2])*(z-q[2]); miss < reach && !g.removed[h] {
			g.near = append(g.near, nearby{h, miss})
		}
	}
	g.spend(8 * len(g.pairs))
}

// balanced returns the squared miss at which the Gaussian of the members is as
// dense as the clutter, counted from the gate out to twice its radius.
func (g *aligner) balanced(a *alignment, clutter float64) float64 {
	if a.variance < 1e-12 {
		return 0
	}
	half := float64(g.dim) / 2
	volume := (math.Pow(4, half) - 1) * math.Pow(a.gate/(2*a.variance), half) / math.Gamma(half+1)
	return 2 * a.variance * math.Log(float64(len(a.members))*volume/clutter)
}

// harmless returns a gate, up to 3σ, that lets in one false match for every 50
// members. Real errors have longer tails than a Gaussian, and where few points
// are free it costs nothing to allow for them. The clutter is taken to lie on a
// surface, where it is densest.
func (g *aligner) harmless(a *alignment) float64 {
	k := float64(len(a.members))
	free := float64(len(g.pairs)) * (1 - k/float64(g.countP)) * (1 - k/float64(g.countQ))
	density := g.density(k)
	return min(k/50/(free*math.Pi*density*density), 9*sigma*sigma)
}

// includes reports whether three quarters of a set lie within a's gate.
func (g *aligner) includes(a *alignment, set []int32) bool {
	within := 0
	for _, h := range set {
		if g.miss(&a.motion, h) < a.gate {
			within++
		}
	}
	return 4*within >= 3*len(set)
}
