package ransac

import (
	"context"
	"math"

	"github.com/proxystep/proxystep/pgs"
	"github.com/proxystep/proxystep/vision/fundamental/internal/epipolar"
	"github.com/proxystep/proxystep/vision/fundamental/internal/rank2"
	"github.com/proxystep/proxystep/vision/internal/form"
)

// The cutoffs of Tukey's loss, in thresholds.
const (
	scoring = 2 // narrow, so that bending towards an outlier does not pay
	fitting = 4 // wide enough to use noise as great as the threshold efficiently
	seeking = 5 // wide enough to draw in the inliers that a rough matrix misses
)

// A Search holds the settings and the workspace. It allocates only to grow.
type Search struct {
	Threshold  float64 // on the Sampson distance, in pixels
	Confidence float64
	MaxSamples int
	Seed       uint64

	sampler
	matches   epipolar.Matches // shuffled and normalised
	order     []int            // their rows in the input
	mass      []float64        // the running sum of their weights
	metric    epipolar.Metric
	threshold float64 // in the metric
	best      model
	record    float64 // the highest score of a sample, before optimisation
	outcome   Outcome

	cost         rank2.Sampson
	subset       epipolar.Matches
	rows, others []int
}

// A model is a matrix and its score: the sum of 1 − loss/(greatest loss) over the
// matches, which is a soft count of its inliers.
type model struct {
	f     form.Vec
	score float64
}

// An Outcome describes the end of a search.
type Outcome struct {
	Status  pgs.Status
	Samples int
	Found   bool // whether the best matrix has more support than chance gives
	Planar  bool // whether its support off one plane has not
}

// Run searches at least eight finite matches with positive weights. If it finds
// a matrix, it multiplies the weight of each match by the trust it has earned,
// from one down to zero for an outlier.
func (s *Search) Run(ctx context.Context, pixels *epipolar.Matches) Outcome {
	s.rng.Seed(s.Seed, 0x9e3779b97f4a7c15)
	s.load(pixels)
	s.level(pixels.Len())
	s.best, s.record, s.outcome = model{}, 0, Outcome{}

	s.explore(ctx)
	if s.best.score == 0 {
		return s.outcome
	}
	s.settle()
	plane, dominant := s.dominantPlane()
	if dominant {
		s.parallax(&plane)
	}
	s.shake()
	s.settle()
	s.outcome.Planar = dominant && !s.leaves(&plane)
	if s.outcome.Found = s.significant(); s.outcome.Found {
		s.weigh(pixels.W)
	}
	return s.outcome
}

// cutoff returns the metric that cuts off at a multiple of the threshold.
func (s *Search) cutoff(thresholds float64) epipolar.Metric {
	c := s.metric
	c.Cutoff = thresholds * s.threshold
	return c
}

// within returns, in s.rows, the matches within a multiple of the threshold of
// the best matrix.
func (s *Search) within(thresholds float64) []int {
	return s.matches.Within(s.rows[:0], &s.best.f, s.cutoff(thresholds))
}

// score returns the score of f. It reads the matches in growing blocks, and
// returns zero once the score is far behind the pace that would reach bar.
func (s *Search) score(f *form.Vec, bar float64) float64 {
	c, n, loss := s.cutoff(scoring), s.matches.Len(), 0.0
	for from, to := 0, min(64, n); ; from, to = to, min(3*to, n) {
		block := s.matches.Slice(from, to)
		loss += block.Loss(f, c)
		score := s.mass[to-1] - 3*loss/(c.Cutoff*c.Cutoff)
		if to == n {
			return score
		}
		if pace := bar * float64(to) / float64(n); score < pace-2.5*math.Sqrt(pace) {
			return 0
		}
	}
}
