package pgs

import (
	"cmp"
	"math"
	"slices"

	"github.com/proxystep/proxystep/internal/kernel/vector"
)

// A scout finds the coordinate vectors that promise the lowest minima. Where the
// default start fails, a few variables alone usually do better.
type scout struct {
	diagonal func(dst []float64) // of sign·A, or nil
	sign     float64
	scores   []float64
	order    []int
}

// The heats through which coordinates pass: so many for each start take so many steps.
var heats = [...]struct{ entrants, steps int }{{256, 1}, {4, 6}}

func (s *scout) resize(n int) {
	resize(n, &s.scores)
	s.order = slices.Grow(s.order[:0], n)[:n]
}

// rank returns coordinates for so many starts, the most promising first.
func (s *scout) rank(w *walk, starts int) ([]int, error) {
	order, scores := s.order, s.scores
	w.trusted = false
	if vector.Clear(scores); s.diagonal != nil {
		s.diagonal(scores)
	}
	for i, v := range scores { // ties go by chance
		order[i], scores[i] = i, s.sign*v+(1e-9*math.Abs(v)+1e-300)*w.arbitrary[i]
	}
	byScore := func(i, j int) int { return cmp.Or(cmp.Compare(scores[i], scores[j]), i-j) }
	for _, heat := range heats {
		if s.exclude(w.earlier.x); len(order)/heat.entrants >= starts {
			slices.SortFunc(order, byScore)
			order = order[:starts*heat.entrants]
		}
		for _, i := range order {
			if err := w.glance(i, heat.steps); err != nil {
				return nil, err
			}
			scores[i] = w.x.objective()
		}
	}
	slices.SortFunc(order, byScore)
	return order, nil
}

// exclude rules out the coordinates that carry more than their share of an end, since
// they lead there again.
func (s *scout) exclude(x []float64) {
	count := float64(nonzeros(x))
	for i, v := range x {
		if v*v*count > 1 {
			s.scores[i] = math.Inf(1)
		}
	}
}

// glance takes a few steps from a coordinate vector.
func (w *walk) glance(i, steps int) error {
	vector.Clear(w.x.x)
	w.x.x[i], w.nudge = 1, false
	err := w.arrive()
	if err != nil {
		return err
	}
	proxy := w.firstProxy()
	for range steps {
		if proxy, err = w.lineSearch(w.x, proxy, autoRule); err != nil {
			return err
		}
		w.advance()
	}
	return nil
}
