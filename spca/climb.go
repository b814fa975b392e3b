package spca

import (
	"math"
	"slices"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/pgs"
)

const (
	maxMoves = 500   // of one climb
	maxTries = 8     // exchanges on one support
	rise     = 1e-10 // the least relative gain that is not rounding
)

// climb starts on the k entries of greatest magnitude in s.guide, and changes the
// support for as long as its variance rises. Wherever it is above all climbs before
// it, it sets best to its vector.
func (a *Analyzer) climb(best []float64) error {
	s := &a.search
	s.next = strongest(s.next[:s.k], s.guide)
	variance := 0.0
	for range maxMoves {
		// An earlier climb may have been here, and either gone on or turned back.
		visit := s.visitNext()
		if visit.left && visit.variance > variance*(1+rise) {
			break
		} else if visit.variance > variance*(1+rise) {
			var err error
			if visit.variance, err = a.refit(); err != nil {
				return err
			}
		}
		rose := visit.variance > variance*(1+rise)
		if rose {
			variance, s.support, s.next, s.weights, s.trial = visit.variance, s.next, s.support, s.trial, s.weights
			if visit.left, s.tried = true, s.tried[:0]; variance > s.best*(1+rise) {
				s.best = variance
				scatter(best, s.weights, s.support)
			}
			if a.c.combine(a.cx, s.support, s.weights); a.spend(a.whole.size()) {
				return errStopped
			}
			// The truncated power step, which without constraints cannot lose variance.
			a.steer(s.guide, a.cx)
			s.next = strongest(s.next[:s.k], s.guide)
		} else if variance == 0 || len(s.tried) == maxTries || len(s.tried) > 0 && !a.constrained() {
			break // a constraint makes promises unsure, so there the next best get a try
		}
		if !rose || slices.Equal(s.next, s.support) {
			if possible, err := a.exchange(variance); !possible {
				return err
			}
		}
	}
	return nil
}

// A visit is what is known of a support.
type visit struct {
	hash     uint64
	variance float64 // infinite until it is refitted
	left     bool    // whether a climb has gone on from it
}

// visitNext returns the record of s.next. Once there is no room, the last is reused.
func (s *search) visitNext() *visit {
	hash := uint64(0)
	for _, j := range s.next {
		hash = (hash ^ hash>>29 + uint64(j) + 1) * 0x9e3779b97f4a7c15
	}
	at := slices.IndexFunc(s.visited, func(v visit) bool { return v.hash == hash })
	if at < 0 {
		at = min(len(s.visited), cap(s.visited)-1)
		s.visited = append(s.visited[:at], visit{hash: hash, variance: math.Inf(1)})
	}
	return &s.visited[at]
}

// steer sets guide to what each variable could add, to first order, given cx = Cx.
func (a *Analyzer) steer(guide, cx []float64) {
	if vector.Copy(guide, cx); a.options.NonNegative {
		positivePart(guide, 1, guide)
	} else if a.constrained() {
		a.constraint.reduce(guide, a.search.support)
	}
}

// refit sets s.trial to the best vector on the variables in s.next, and returns its
// variance. Those that a constraint holds at zero leave both.
func (a *Analyzer) refit() (variance float64, err error) {
	s := &a.search
	if a.constrained() {
		s.next = a.constraint.admit(s.next)
	}
	if s.trial = s.trial[:len(s.next)]; len(s.next) == 0 {
		return 0, nil
	}
	part := a.c.restrict(s.next)
	if a.constrained() {
		part = a.constraint.project(part)
	}
	if a.spend(part.size()) {
		return 0, errStopped
	} else if err := a.leading(s.trial, part, answerTol); err != nil {
		return 0, err
	}
	image := s.column[:len(s.next)]
	part.Apply(image, s.trial)
	variance = kernel.Dot(s.trial, image)
	if gather(image, a.variances, s.next); !(variance > 1e-13*kernel.Asum(image)) {
		return 0, nil // rounding error has no direction
	}
	if a.options.NonNegative {
		if vector.Orient(s.trial); slices.Min(s.trial) <= faint {
			return a.refitInCone(part)
		}
	}
	return variance, nil
}

// refitInCone is refit where the eigenvector has both signs. It starts from the guide.
func (a *Analyzer) refitInCone(part operator) (variance float64, err error) {
	s := &a.search
	if gather(s.trial, s.guide, s.next); vector.Normalize(s.trial) == 0 {
		return 0, nil
	} else if err := a.l1.SetWeight(0); err != nil {
		return 0, err
	}
	objective, err := a.solve(s.trial, part, pgs.Options{Tol: 100 * answerTol, MaxIter: a.options.MaxIter})
	kept := 0
	for at, weight := range s.trial {
		if weight > 0 {
			s.next[kept], s.trial[kept] = s.next[at], weight
			kept++
		}
	}
	s.next, s.trial = s.next[:kept], s.trial[:kept]
	return -objective, err
}
