package spca

import (
	"math"

	"github.com/proxystep/proxystep/internal/budget"
	"github.com/proxystep/proxystep/spca/internal/columns"
)

// maxSeeds is the number of single variables that a search may climb from.
const maxSeeds = 24

// A seed is a variable j with its score, the sum of the k greatest C[i][j]²/C[j][j].
// That is no more than the variance of the best vector on those i.
type seed struct {
	variable     int
	score, least float64 // least is the smallest term
	reached      bool    // whether a climb has ended on a support that has it
}

// seeds holds the best so far, by falling score.
type seeds struct {
	best  [maxSeeds]seed
	count int
}

func (s *seeds) list() []seed { return s.best[:s.count] }

func (s *seeds) add(next seed) {
	if s.count == maxSeeds && next.score <= s.best[maxSeeds-1].score {
		return
	}
	s.count = min(s.count+1, maxSeeds)
	at := s.count - 1
	for ; at > 0 && s.best[at-1].score < next.score; at-- {
		s.best[at] = s.best[at-1]
	}
	s.best[at] = next
}

// A batch asks about consecutive variables j, from first. The answer for each is
// a bound on the sum of max(C[i][j]² − level², 0)/unit² over any k variables i.
// An infinite level asks for none.
type batch struct {
	first, k       int
	fresh          bool // whether C or k may have changed since the last batch
	levels, excess []float64
	variances      []float64
	unit           float64 // the greatest of those
	time           *budget.Budget
}

// screen finds the seeds of greatest score among all variables, so that neither
// their order nor a tie in their variances matters. Few need scoring. A better
// component has a variable of more than 1/k of its variance. And for any θ, a score
// is at most kθ plus the amounts by which its terms exceed θ, which the covariance
// may add up quickly; the θ that the last seed reaches makes that tight for its rivals.
func (a *Analyzer) screen() error {
	s := &a.search
	b, last := &s.batch, &s.seeds.best[maxSeeds-1]
	b.k, b.fresh, b.variances, b.unit, b.time = s.k, true, a.variances, s.peak, &a.budget
	floor := s.best / float64(s.k)
	s.seeds.count = 0
	for b.first = 0; b.first < len(a.variances); b.first += columns.Width {
		variances := a.variances[b.first:min(b.first+columns.Width, len(a.variances))]
		asked, bounded, theta := false, false, 0.0
		for at, variance := range variances {
			if variance <= floor {
				continue
			}
			if !asked && s.seeds.count == maxSeeds {
				resizeAll(len(variances), &b.levels, &b.excess)
				for i, v := range variances {
					if b.levels[i] = math.Sqrt(last.least) * math.Sqrt(v); v <= floor {
						b.levels[i] = math.Inf(1)
					}
				}
				asked, bounded, theta = true, a.c.excess(b), last.least
				b.fresh = false
			}
			if bounded && float64(s.k)*theta+b.excess[at]*b.unit*(b.unit/variance) <= last.score*(1+1e-6) {
				continue
			}
			if a.spend(a.whole.size()) {
				return errStopped
			}
			s.seeds.add(a.score(b.first + at))
		}
	}
	return nil
}

func (a *Analyzer) score(j int) seed {
	s := &a.search
	a.columnOf(s.column, j)
	scored := seed{variable: j, least: math.Inf(1)}
	for _, i := range largest(s.heap[:s.k], s.column) {
		term := s.column[i] * (s.column[i] / a.variances[j])
		scored.score, scored.least = scored.score+term, min(scored.least, term)
	}
	return scored
}
