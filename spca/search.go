package spca

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/proxystep/proxystep/internal/kernel/vector"
)

// The effort of the search among supports.
const (
	screenWork   = 1 << 24 // multiplications to spend on screening seeds
	leastScreens = 16      // the variables screened whatever that costs
	seeds        = 4       // the best of them to climb from
	weakest      = 8       // the members considered for an exchange
	maxClimb     = 500     // the moves of one climb
)

// A search is the workspace of [Analyzer.withNonzeros].
type search struct {
	part                    covariance // of the support alone
	support, next, heap     []int
	weights, trial, scratch []float64 // two vectors on the support, and one over the rows
	column, scores          []float64
	best                    float64 // the greatest variance so far
}

func (s *search) resize(c *covariance, k int) {
	n := c.Cols
	s.support, s.next = slices.Grow(s.support[:0], k)[:k], slices.Grow(s.next[:0], k)[:k]
	s.heap = slices.Grow(s.heap[:0], n)[:n]
	resizeAll(k, &s.weights, &s.trial)
	resizeAll(n, &s.column, &s.scores)
	vector.Resize(&s.scratch, c.Rows)
	s.best = math.Inf(-1)
}

// withNonzeros replaces the start x with the best vector of k nonzeros that it
// finds. The l1 path gives one support. That stays near the start, and can miss
// a tight cluster elsewhere, so single variables seed a few more. Each is
// improved by a climb.
func (a *Analyzer) withNonzeros(x []float64) error {
	s, k := &a.search, a.options.Nonzeros
	s.resize(&a.c, k)
	if err := a.followPath(x, k); err != nil {
		return err
	}
	if k == 1 {
		clear(x)
		x[floats.MaxIdx(a.variances)] = 1
		return nil
	}
	if a.variance(x) > 0 {
		if err := a.climb(x, a.cx); err != nil {
			return err
		}
	}
	a.screen(x)
	for range seeds {
		j := floats.MaxIdx(s.scores)
		if s.scores[j] == 0 || s.best > 0 && a.stopped() {
			break
		}
		s.scores[j] = 0
		a.c.column(a.cx, j, s.scratch)
		if err := a.climb(x, a.cx); err != nil {
			return err
		}
	}
	return nil
}

// screen scores variables as seeds, the most variable first while the effort
// lasts. The score of j is the sum of the k greatest C[i][j]²/C[j][j], which is
// no more than the variance of the best vector on those i. The members of x,
// which would mostly lead back to it, count for a little less.
func (a *Analyzer) screen(x []float64) {
	s := &a.search
	clear(s.scores)
	count := min(max(screenWork/(a.c.Rows*a.c.Cols), leastScreens), a.c.Cols)
	if !a.c.factored {
		count = a.c.Cols
	}
	for done, j := range largest(s.heap[:count], a.variances) {
		if a.variances[j] <= 0 {
			continue
		}
		if done >= leastScreens && s.best > 0 && a.stopped() {
			return
		}
		a.c.column(s.column, j, s.scratch)
		for _, i := range largest(s.next, s.column) {
			s.scores[j] += s.column[i] * (s.column[i] / a.variances[j])
		}
		if x[j] != 0 {
			s.scores[j] *= 0.9
		}
	}
}

// climb starts on the k entries of greatest magnitude in guide, and changes the
// support for as long as its variance rises. If it ends above all climbs before
// it, it sets best to its vector.
func (a *Analyzer) climb(best, guide []float64) error {
	s := &a.search
	slices.Sort(largest(s.next, guide))
	variance, exchanged := math.Inf(-1), false
	for range maxClimb {
		found, err := a.refit(s.trial, s.next)
		if err != nil {
			return err
		}
		rose := found > variance*(1+1e-10)
		if rose {
			variance, s.support, s.next, s.weights, s.trial = found, s.next, s.support, s.trial, s.weights
			scatter(a.x, s.weights, s.support)
			a.c.Apply(a.cx, a.x)
			// The truncated power step, which cannot lose variance.
			slices.Sort(largest(s.next, a.cx))
		}
		if !rose && exchanged || a.stopped() {
			break
		}
		if exchanged = !rose || slices.Equal(s.next, s.support); exchanged && !a.exchange(variance) {
			break
		}
	}
	if variance > s.best*(1+1e-10) {
		s.best = variance
		scatter(best, s.weights, s.support)
	}
	return nil
}

// refit sets weights to the leading eigenvector of the variables in support, and
// returns its variance.
func (a *Analyzer) refit(weights []float64, support []int) (float64, error) {
	s := &a.search
	s.part.restrict(&a.c, support)
	if err := a.leading(weights, &s.part, answerTol); err != nil {
		return 0, err
	}
	image := s.column[:len(support)]
	s.part.Apply(image, weights)
	return floats.Dot(weights, image), nil
}

// exchange sets s.next to the support with the most promising exchange of a weak
// member i for an outsider j, and reports whether there is any. The promise is
// the greatest variance in the plane of variable j and a.x without entry i.
func (a *Analyzer) exchange(variance float64) bool {
	s := &a.search
	for at, w := range s.weights {
		s.trial[at] = 2 - math.Abs(w)
	}
	best, out, in, unit := 0.0, -1, -1, 1/variance
	for _, at := range largest(s.heap[:min(weakest, len(s.support))], s.trial) {
		i, w := s.support[at], s.weights[at]
		rest := 1 - w*w
		if rest < 1e-8 {
			continue
		}
		a.c.column(s.column, i, s.scratch)
		kept, toUnit := unit*(variance-2*w*a.cx[i]+w*w*a.variances[i])/rest, unit/math.Sqrt(rest)
		members := s.support
		for j, v := range a.variances {
			if len(members) > 0 && members[0] == j {
				members = members[1:]
				continue
			}
			half, cross := (unit*v-kept)/2, (a.cx[j]-w*s.column[j])*toUnit
			if promise := kept + half + math.Sqrt(half*half+cross*cross); promise > best {
				best, out, in = promise, at, j
			}
		}
	}
	if out < 0 {
		return false
	}
	copy(s.next, s.support)
	s.next[out] = in
	slices.Sort(s.next)
	return true
}

// scatter sets dst to the vector with the given entries on support.
func scatter(dst, entries []float64, support []int) {
	clear(dst)
	for at, j := range support {
		dst[j] = entries[at]
	}
}
