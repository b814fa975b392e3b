package prox

import (
	"math"
	"math/bits"

	"github.com/proxystep/proxystep/kernel"
)

// few is the number of vectors that a gram serves.
const few = 4

// A gram is the quick way to a root's Newton step, for a few vectors that are far
// from dependent on the support: their inner products there, which change only by
// the entries that join or leave it.
type gram struct {
	o     *Orthogonal
	words []uint64    // the support as a set
	next  []uint64    // scratch
	upper [10]float64 // of UᵀU on the support, row by row
	fresh bool        // whether words and upper are still to be set
}

func newGram(o *Orthogonal) gram {
	words := (o.Dim() + 63) / 64
	return gram{o: o, words: make([]uint64, words), next: make([]uint64, words)}
}

// follow moves to the support of z. At first it comes from no entries or from all,
// whichever is nearer.
func (g *gram) follow(z []float64) {
	count := 0
	for w := range g.next {
		g.next[w] = kernel.Support(z[64*w:])
		count += bits.OnesCount64(g.next[w])
	}
	if g.fresh {
		g.fresh, g.upper = false, [10]float64{}
		clear(g.words)
		if 2*count > len(z) {
			g.upper = [10]float64{0: 1, 4: 1, 7: 1, 9: 1}
			for w := range g.words {
				g.words[w] = math.MaxUint64 >> max(64*(w+1)-len(z), 0)
			}
		}
	}
	g.add(1, g.next, g.words)
	g.add(-1, g.words, g.next)
	g.words, g.next = g.next, g.words
}

// add adds sign times the products of the entries that are in one set and not in
// the other.
func (g *gram) add(sign float64, in, out []uint64) {
	var aa, ab, ac, ad, bb, bc, bd, cc, cd, dd float64
	entries := g.o.entries
	for w, set := range in {
		for set &^= out[w]; set != 0; set &= set - 1 {
			e := &entries[64*w+bits.TrailingZeros64(set)]
			a, b, c, d := e[0], e[1], e[2], e[3]
			aa += a * a
			ab += a * b
			ac += a * c
			ad += a * d
			bb += b * b
			bc += b * c
			bd += b * d
			cc += c * c
			cd += c * d
			dd += d * d
		}
	}
	for k, sum := range [10]float64{aa, ab, ac, ad, bb, bc, bd, cc, cd, dd} {
		g.upper[k] += sign * sum
	}
}

// solve sets step to the least-squares fit of z by the vectors on its support, and
// returns the length of that fit, unless the normal equations are ill-conditioned.
func (g *gram) solve(step, z []float64) (off float64, ok bool) {
	g.follow(z)
	var h [few][few]float64
	var right, inverse [few]float64
	copy(h[0][0:], g.upper[0:4])
	copy(h[1][1:], g.upper[4:7])
	copy(h[2][2:], g.upper[7:9])
	h[3][3] = g.upper[9]
	floors := [few]float64{h[0][0], h[1][1], h[2][2], h[3][3]}
	for k := range step {
		right[k] = kernel.Dot(g.o.unit(k), z)
	}
	for k := range step {
		if !(h[k][k] > 1e-7+1e-3*floors[k]) {
			return 0, false
		}
		inverse[k] = 1 / h[k][k]
		off += right[k] * right[k] * inverse[k]
		for i := k + 1; i < len(step); i++ {
			factor := h[k][i] * inverse[k]
			right[i] -= factor * right[k]
			for j := i; j < len(step); j++ {
				h[i][j] -= factor * h[k][j]
			}
		}
	}
	for k := len(step) - 1; k >= 0; k-- {
		for j := k + 1; j < len(step); j++ {
			right[k] -= h[k][j] * step[j]
		}
		step[k] = right[k] * inverse[k]
	}
	return math.Sqrt(off), true
}
