package match

import (
	"context"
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

// chooseBlind is choose for a user's affinity, once the paper's method has run.
func (m *Matcher) chooseBlind(ctx context.Context, paper []int32) (chosen []int32, consistent bool) {
	a, r, auto := &m.custom, &m.round, m.options.Method == Auto
	m.best.reset()
	m.trial.reset()
	m.trial.merit = -1
	m.trial.keepBetter(paper, kernel.Dot(r.z, r.support(a, paper)))

	m.ranking = m.ranking[:0]
	if auto {
		for h := range r.z {
			r.z[h] = 1
		}
		a.Apply(r.mz, r.z)
		m.ranking = rank(m.ranking, r.mz)
	}
	m.listSeeds(m.relaxed.x)
	starts := 0
	for tried, seed := range m.seeds[:min(len(m.seeds), blindSeeds)] {
		if slices.Contains(m.best.members, seed) {
			continue
		}
		clique := m.growBlind(seed)
		m.best.keepBetter(clique, kernel.Dot(r.z, r.support(a, clique)))
		if auto && m.options.All && starts < ipfpStarts && 3*len(clique) >= 2*len(m.best.members) {
			m.ipfp(a, clique)
			starts++
		}
		if m.covered(tried) || ctx.Err() != nil {
			break
		}
	}

	core := m.widen(m.best.members)
	switch consistent = len(core) >= max(2, m.options.MinMatches); {
	case auto && m.options.All:
		m.ipfp(a, core)
	case auto && consistent:
		return core, true
	case auto:
		return nil, false
	}
	return m.trial.members, consistent
}

// growBlind returns a one-to-one clique that holds seed. It ranks the seed's
// neighbours by the power method, and takes each that agrees with all so far.
func (m *Matcher) growBlind(seed int32) []int32 {
	a, r, x, near := &m.custom, &m.round, m.relaxed.x, m.custom.near
	r.chosen = append(r.chosen[:0], seed)
	copy(near, r.support(a, r.chosen))
	near[seed] = 0
	floor := negligible * slices.Max(near)
	if !(vector.Normalize(near) > 0) {
		return r.chosen
	}
	copy(x, near)
	for range 3 {
		a.Apply(r.mz, x)
		for h, v := range near {
			r.mz[h] = v * (r.mz[h] + floor*v)
		}
		if vector.Normalize(r.mz) > 0 {
			copy(x, r.mz)
		}
	}
	for {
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
			return r.chosen
		}
		r.chosen = append(r.chosen, int32(next))
	}
}

// widen returns the best one-to-one set of the hypotheses that agree well with a
// clique: noise makes a few true ones contradict each other.
func (m *Matcher) widen(set []int32) []int32 {
	r := &m.round
	for round := 0; round < 3 && len(set) > 1; round++ {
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
