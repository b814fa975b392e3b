package match

import (
	"slices"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
)

// The search of an affinity that is known only by its products.
const (
	blindSeeds = 256  // at most
	ipfpStarts = 32   // at most
	negligible = 0.01 // of a seed's greatest affinity: a contradiction
	agreeable  = 0.65 // of a set's mean affinity: enough to join it
)

// chooseBlind is choose for a user's affinity. It looks at the budget after every
// product, and starts none once that has ended.
func (m *Matcher) chooseBlind() (consistent bool, err error) {
	a, r, auto := &m.custom, &m.round, m.options.Method == Auto
	r.reset()
	paper, err := m.paper(a)
	if err != nil {
		return false, err
	} else if m.relaxed.stopped() {
		m.chosen.offer(paper, m.relaxed.x) // which is nearly proportional to Mx
		return false, nil
	}
	m.chosen.offer(paper, r.support(a, paper))

	r.order = r.order[:0]
	if auto && !m.stopped() {
		for h := range r.z {
			r.z[h] = 1
		}
		a.Apply(r.mz, r.z)
		r.rank(r.mz)
	}
	m.listSeeds(m.relaxed.x)
	m.searchBlind()

	core := m.widen(a.clique.members)
	consistent = len(core) >= max(2, m.options.MinMatches)
	switch {
	case !auto:
	case m.options.All:
		m.ipfp(a, core)
	case m.stopped() && len(a.clique.members) > 0:
		m.chosen.set(&a.clique)
		consistent = len(m.chosen.members) >= max(2, m.options.MinMatches)
	case m.stopped():
	case consistent || m.options.Best:
		m.chosen.reset()
		m.chosen.offer(core, r.support(a, core))
	default:
		m.chosen.reset()
	}
	return consistent, nil
}

// searchBlind finds the heaviest clique that any seed leads to.
func (m *Matcher) searchBlind() {
	a, best := &m.custom, &m.custom.clique
	best.reset()
	best.total = 0
	starts := 0
	for tried, seed := range m.seeds[:min(len(m.seeds), blindSeeds)] {
		if slices.Contains(best.members, seed) {
			continue
		}
		clique := m.growBlind(seed)
		if m.stopped() {
			return
		}
		best.offer(clique, m.round.support(a, clique))
		if m.options.Method == Auto && m.options.All && starts < ipfpStarts && 3*len(clique) >= 2*len(best.members) {
			m.ipfp(a, clique)
			starts++
		}
		if m.covered(tried, len(best.members), expectedHits) {
			return
		}
	}
}

// growBlind returns a one-to-one clique that holds seed. It ranks the seed's
// neighbours by the power method, and takes each that agrees with all so far.
func (m *Matcher) growBlind(seed int32) []int32 {
	a, r, x, near := &m.custom, &m.round, m.relaxed.x, m.custom.near
	r.chosen = append(r.chosen[:0], seed)
	if m.relaxed.stopped() {
		return r.chosen
	}
	copy(near, r.support(a, r.chosen))
	near[seed] = 0
	floor := negligible * slices.Max(near)
	if !(vector.Normalize(near) > 0) {
		return r.chosen
	}
	copy(x, near)
	for step := 0; step < 3 && !m.relaxed.stopped(); step++ {
		a.Apply(r.mz, x)
		for h, v := range near {
			r.mz[h] = v * (r.mz[h] + floor*v)
		}
		if vector.Normalize(r.mz) > 0 {
			copy(x, r.mz)
		}
	}
	for !m.relaxed.stopped() {
		last := r.chosen[len(r.chosen)-1:]
		taken, next := r.pairs[last[0]], 0
		for h, v := range r.support(a, last) {
			if v <= floor || r.pairs[h].I == taken.I || r.pairs[h].J == taken.J {
				x[h] = 0
			} else if x[h] > x[next] {
				next = h
			}
		}
		if x[next] <= 0 {
			break
		}
		r.chosen = append(r.chosen, int32(next))
	}
	return r.chosen
}

// widen returns the best one-to-one set of the hypotheses that agree well with a
// clique: noise makes a few true ones contradict each other.
func (m *Matcher) widen(set []int32) []int32 {
	r := &m.round
	for round := 0; round < 3 && len(set) > 1 && !m.stopped(); round++ {
		support, k := r.support(&m.custom, set), float64(len(set))
		mean := kernel.Dot(r.z, support) / (k * (k - 1))
		if !(mean > 0) {
			return nil
		}
		for h, s := range support {
			if level := s / (k - r.z[h]) / mean; level >= agreeable {
				r.offer(h, level)
			}
		}
		set = r.assign(false)
	}
	return set
}
