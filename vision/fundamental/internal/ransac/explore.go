package ransac

import (
	"context"
	"math"

	"github.com/proxystep/proxystep/internal/budget"
	"github.com/proxystep/proxystep/pgs"
	"github.com/proxystep/proxystep/vision/internal/form"
)

// explore draws samples until a better matrix is unlikely to have been missed.
func (s *Search) explore(ctx context.Context) {
	// A few even draws show whether the guidance is worth its cost.
	if s.sample(ctx, 16, 16); s.needed() <= 16 {
		return
	}
	s.guide(&s.matches)
	s.sample(ctx, 50, math.Inf(1))

	// A compact object that moves by itself attracts the guidance more than a
	// larger scene does, so the matches left over get a turn of their own.
	for range 3 {
		rows, score := s.within(scoring), s.best.score
		if float64(s.matches.Len()-len(rows)) < score/2 || s.outcome.Status != pgs.Converged {
			return
		}
		s.shun(rows)
		s.record = max(sampleSize, score/2)
		if s.sample(ctx, 100, 100); s.best.score < 1.1*score {
			return
		}
	}
}

// sample draws as many samples as are needed, from least to most.
func (s *Search) sample(ctx context.Context, least, most float64) {
	var rows [sampleSize]int
	var solutions [3]form.Vec
	for drawn, needed := 0.0, s.needed(); drawn < min(max(needed, least), most); drawn++ {
		if s.spent(ctx) {
			if float64(s.outcome.Samples) >= needed && s.outcome.Status == pgs.IterationLimit {
				s.outcome.Status = pgs.Converged
			}
			return
		}
		s.outcome.Samples++
		s.draw(&rows)
		for _, f := range sevenPoint(&solutions, &s.matches, &rows) {
			bar := sampleSize + 0.9*(s.record-sampleSize)
			if score := s.score(&f, bar); score > bar {
				if s.record = max(s.record, score); s.improve(f) {
					needed = s.needed()
				}
			}
		}
	}
}

// spent reports whether the search must stop early, and notes why.
func (s *Search) spent(ctx context.Context) bool {
	switch out := &s.outcome; {
	case out.Samples >= s.MaxSamples:
		out.Status = pgs.IterationLimit
	case out.Samples%64 != 63 || ctx.Err() == nil:
		return false
	default:
		out.Status = budget.Status(ctx, out.Status)
	}
	return true
}

// needed returns the number of samples that the best matrix's inliers call for. A
// better matrix need not share their luck with the sampler, so each counts for the
// mean of its own chance and an even one.
func (s *Search) needed() float64 {
	if s.best.score == 0 {
		return math.Inf(1)
	}
	rows := s.within(scoring)
	even := float64(len(rows)) / float64(s.matches.Len())
	return trials((s.chance(rows)+even)/2, sampleSize, s.Confidence)
}
