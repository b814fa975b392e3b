package match

import (
	"math"
	"slices"

	"github.com/proxystep/proxystep/pgs"
)

// The effort of ranking.
const (
	powerSteps = 2 // towards the eigenvector
	pgsSteps   = 2 // from there towards the l1 solution
	pgsSeeds   = 4 // taken from that solution
)

// rankSeeds lists the seeds by a rough eigenvector and l1 solution.
func (m *Matcher) rankSeeds() error {
	r := &m.relaxed
	r.open(&m.graph)
	value := r.power(powerSteps)
	if r.stopped() {
		return nil
	}
	m.round.rank(r.x)
	if _, err := r.sparsify(value, pgs.Options{MaxIter: pgsSteps}); err != nil || m.stopped() {
		return err
	}
	m.listSeeds(r.x)
	return nil
}

// listSeeds lists the hypotheses to grow cliques from, and spoils x and
// the ranking. The greatest of x lead. The rest come in turn from the top of the
// ranking and from all along it, as a dense patch of false hypotheses may own
// the top.
func (m *Matcher) listSeeds(x []float64) {
	ranking := m.round.order
	m.seeds = m.seeds[:0]
	for range pgsSeeds {
		if h := slices.Index(x, slices.Max(x)); x[h] > 0 {
			m.seeds, x[h] = append(m.seeds, int32(h)), 0
		}
	}
	for k := range ranking {
		_, along := math.Modf(float64(k+1) * math.Phi)
		for _, at := range [...]int{k, int(along * float64(len(ranking)))} {
			if ranking[at] >= 0 {
				m.seeds, ranking[at] = append(m.seeds, ranking[at]), -1
			}
		}
	}
}
