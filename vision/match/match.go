package match

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/proxystep/proxystep/internal/budget"
	"github.com/proxystep/proxystep/pgs"
	"github.com/proxystep/proxystep/vision/match/internal/affinity"
	"github.com/proxystep/proxystep/vision/match/internal/graph"
	"github.com/proxystep/proxystep/vision/match/internal/rigid"
)

// A Matcher holds options and a workspace, for problems of any size.
type Matcher struct {
	options Options

	problem
	graph   graph.Matrix
	cliques graph.Cliques
	relaxed relaxation
	round   rounding
	aligner aligner
	custom  custom

	best, trial    alignment
	ranking, seeds []int32
	diagonal       []float64
	matches        []Pair
}

// New returns a matcher.
func New(o Options) (*Matcher, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	if o.MaxMemory == 0 {
		o.MaxMemory = 1 << (28 + strconv.IntSize/16)
	}
	m := &Matcher{options: o}
	m.round.problem, m.aligner.rounding = &m.problem, &m.round
	return m, nil
}

// Match matches the rows of p with those of q. Both have two columns, or both
// three.
//
// Nil candidates stand for all pairs. A candidate that is repeated counts once,
// with its highest score. Scores may have any scale, or be left zero: they are
// the diagonal of the affinity, and decide what geometry leaves open.
func (m *Matcher) Match(p, q mat.Matrix, candidates []Pair) (Result, error) {
	return m.MatchContext(context.Background(), p, q, candidates)
}

// MatchContext is [Matcher.Match] that also ends, with the best matches so far,
// when ctx does.
func (m *Matcher) MatchContext(ctx context.Context, p, q mat.Matrix, candidates []Pair) (Result, error) {
	if err := m.load(p, q, candidates, m.options.Sigma); err != nil {
		return Result{}, err
	}
	err := m.build(ctx)
	if errors.Is(err, ErrTooLarge) {
		return Result{}, err
	}
	m.best.reset()
	m.relaxed.status = pgs.Converged
	var chosen []int32
	if err == nil && len(m.pairs) > 0 {
		if chosen, err = m.choose(ctx); err != nil {
			return Result{}, err
		}
	}
	return Result{
		Matches:    m.report(chosen),
		Consistent: m.consistent(),
		Sigma:      m.sigma,
		Motion:     m.motion(chosen),
		Status:     budget.Status(ctx, m.relaxed.status),
	}, nil
}

// choose returns the hypotheses to report, and leaves their motion in m.best.
func (m *Matcher) choose(ctx context.Context) ([]int32, error) {
	m.round.reset()
	m.aligner.nonzeros = float64(m.graph.Nonzeros)
	if m.options.Method != Auto {
		chosen, err := m.paper(ctx, &m.graph)
		if err == nil && len(chosen) > 0 {
			m.aligner.trim(&m.best, chosen, m.support(chosen))
		}
		return chosen, err
	}
	switch err := m.search(ctx); {
	case err != nil:
		return nil, err
	case m.options.All:
		return m.aligner.complete(&m.best), nil
	case m.consistent():
		return m.best.members, nil
	}
	return nil, nil
}

func (m *Matcher) consistent() bool {
	if least := m.options.MinMatches; least > 0 {
		return len(m.best.members) >= least
	}
	// Three matches are too few to rule out chance, but if nothing is left over
	// there was no choice to be lucky in.
	k := len(m.best.members)
	return m.best.surprise >= significant || k >= 2 && k <= 3 && (k == len(m.pairs) || k == max(m.sizeP, m.sizeQ)) && m.agree(m.best.members)
}

// agree reports whether every two of a set of hypotheses have an affinity.
func (m *Matcher) agree(set []int32) bool {
	for k, g := range set {
		for _, h := range set[:k] {
			if !graph.Agree(m.p, m.q, m.pairs[g], m.pairs[h]) {
				return false
			}
		}
	}
	return true
}

// support returns the total affinity of every hypothesis with the chosen ones,
// itself excepted.
func (m *Matcher) support(chosen []int32) []float64 {
	if len(chosen) == 0 {
		return nil
	}
	m.graph.Diagonal = nil
	return m.round.support(&m.graph, chosen)
}

func (m *Matcher) report(chosen []int32) []Pair {
	return m.scored(chosen, m.support(chosen), affinity.Peak*float64(len(chosen)-1))
}

// scored returns the chosen hypotheses with their support as a share of full.
func (m *Matcher) scored(chosen []int32, support []float64, full float64) []Pair {
	m.matches = m.matches[:0]
	for _, h := range chosen {
		score := 0.0
		if full > 0 {
			score = min(max(support[h]/full, 0), 1)
		}
		m.matches = append(m.matches, Pair{int(m.pairs[h].I), int(m.pairs[h].J), score})
	}
	slices.SortFunc(m.matches, func(a, b Pair) int { return a.I - b.I })
	return m.matches
}

// motion returns the best motion in the user's unit.
func (m *Matcher) motion(chosen []int32) Motion {
	if len(chosen) == 0 {
		return Motion{Rotation: rigid.Identity().R}
	}
	fit := &m.best.motion
	out := Motion{Rotation: fit.R, Mirrored: fit.Mirrored}
	for k := range 3 {
		out.Translation[k] = fit.T[k] / sigma * m.sigma
		if fit.Mirrored {
			out.Rotation[k][0] *= -1
		}
	}
	for _, h := range chosen {
		out.RMS += m.miss(fit, h)
	}
	out.RMS = math.Sqrt(out.RMS/float64(len(chosen))) / sigma * m.sigma
	return out
}
