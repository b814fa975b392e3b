package ransac

import (
	"math"

	"github.com/proxystep/proxystep/vision/fundamental/internal/rank2"
	"github.com/proxystep/proxystep/vision/internal/form"
)

// improve optimises f locally, and reports whether the result is the new best.
func (s *Search) improve(f form.Vec) bool {
	f, _ = rank2.Minimize(s.cost.Of(&s.matches, s.cutoff(seeking)), f, 3, 1e-3)
	f, _ = rank2.Minimize(s.cost.Of(&s.matches, s.cutoff(scoring)), f, 8, 1e-4)
	score := s.score(&f, 0)
	if !(score > s.best.score) {
		return false
	}
	s.best = model{f, score}
	return true
}

// shake restarts from fits to small subsets of the inliers. Most of them lack the
// odd outlier that has bent the best matrix towards itself.
func (s *Search) shake() {
	var rows []int
	for round, changed := 0, true; round < 8; round++ {
		if changed {
			rows = s.within(scoring)
		}
		if len(rows) <= sampleSize+1 {
			return
		}
		s.subset.Gather(&s.matches, s.choose(rows, min(2*sampleSize, len(rows)-1)))
		f, _ := rank2.Minimize(s.cost.Of(&s.subset, s.metric), s.best.f, 3, 1e-2)
		changed = s.improve(f)
	}
}

// settle converges on the best matrix. If its inliers' noise proves far less than
// the threshold, it lowers the threshold to match, so that an outlier within the
// user's threshold cannot spoil exact data.
func (s *Search) settle() {
	for range 8 {
		s.best.f, _ = rank2.Minimize(s.cost.Of(&s.matches, s.cutoff(fitting)), s.best.f, 10, 1e-5)
		rows, sum := s.within(fitting), 0.0
		for _, i := range rows {
			sum += math.Sqrt(s.matches.Squared(i, &s.best.f, s.metric))
		}
		lower := max(2.5*sum/float64(len(rows)-sampleSize), finest) // 2σ
		if len(rows) < 3*sampleSize || lower > 0.8*s.threshold {
			break
		}
		s.threshold = lower
	}
	s.best.score = s.score(&s.best.f, 0)
}

// weigh multiplies each weight by Tukey's (1 − r²/cutoff²)².
func (s *Search) weigh(weights []float64) {
	c := s.cutoff(fitting)
	for i, row := range s.order {
		slack := max(0, 1-s.matches.Squared(i, &s.best.f, c)/(c.Cutoff*c.Cutoff))
		weights[row] *= slack * slack
	}
}
