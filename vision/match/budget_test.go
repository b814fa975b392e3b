package match

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/proxystep/proxystep/internal/budget"
	"github.com/proxystep/proxystep/internal/testkit/cloud"
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/pgs"
)

// A fuse is a context that is cancelled after so many looks at it.
type fuse struct {
	context.Context
	limit, looks int
	unseen, most int // units of work since the last look, and between any two
}

func newFuse(limit int) *fuse { return &fuse{Context: context.Background(), limit: limit} }

func (f *fuse) Done() <-chan struct{} {
	if f.looks++; f.Err() == nil {
		f.unseen = 0
	}
	return nil
}

func (f *fuse) Err() error {
	if f.looks > f.limit {
		return context.Canceled
	}
	return nil
}

func (f *fuse) work() {
	f.unseen++
	f.most = max(f.most, f.unseen)
}

// stopEverywhere runs a call to its end, and then with fuses of rising length.
func stopEverywhere(t *testing.T, call func(*fuse) (Result, error), check func(*fuse, Result)) {
	t.Helper()
	whole := newFuse(1 << 30)
	r, err := call(whole)
	want := indices(t, r, err)
	check(whole, r)
	for limit := 0; limit < whole.looks; limit += 1 + limit/8 {
		if testing.Short() {
			limit *= 3
		}
		f := newFuse(min(limit, whole.looks-1))
		r, err := call(f)
		if indices(t, r, err); r.Status != pgs.Canceled {
			t.Fatalf("after %d of %d looks: %+v", f.limit, whole.looks, r)
		}
		check(f, r)
	}
	if r, err := call(newFuse(1 << 30)); !slices.Equal(indices(t, r, err), want) {
		t.Errorf("%v became %v after calls that were cut short", want, r.Matches)
	}
}

func TestCancellationKeepsTheBestSoFar(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, s := range []cloud.Scene{cloud.Simulate(rng, 12, 4, 0), cloud.Register(rng, cloud.Uniform(rng, 300, 100), 0, 200, 0.8)} {
		p, q := s.Matrices()
		for _, o := range []Options{{Sigma: 1}, {Sigma: 1, All: true}, {Sigma: 1, Method: Spectral}, {Sigma: 1, Method: PGS, All: true}} {
			m, kept := matcher(t, o), false
			stopEverywhere(t, func(f *fuse) (Result, error) { return m.MatchContext(f, p, q, toPairs(s.Candidates)) }, func(f *fuse, r Result) {
				correct := s.Correct(indices(t, r, nil))
				if f.limit == 0 && len(r.Matches) > 0 || r.Consistent && correct < 10 {
					t.Errorf("%+v, after %d looks: %+v", o, f.limit, r)
				}
				kept = kept || r.Status == pgs.Canceled && correct >= 10
			})
			if !kept && !testing.Short() {
				t.Errorf("%+v: no call that was cut short had the matches", o)
			}
		}
	}
}

// counted is an operator whose products are a fuse's work.
type counted struct {
	linalg.Operator
	*fuse
}

func (c counted) Apply(dst, x []float64) {
	c.work()
	c.Operator.Apply(dst, x)
}

func TestOneProductPassesBetweenLooks(t *testing.T) {
	s := cloud.Simulate(rand.New(rand.NewPCG(1, 1)), 7, 2, 1)
	a, hypotheses := dense(t, s.Affinity(5)), toPairs(s.Hypotheses())
	for _, method := range methods {
		for _, all := range []bool{false, true} {
			m := matcher(t, Options{Method: method, All: all})
			stopEverywhere(t, func(f *fuse) (Result, error) { return m.MatchAffinityContext(f, counted{a, f}, hypotheses) }, func(f *fuse, _ Result) {
				if f.most > 1 {
					t.Errorf("%v, all %v, %d looks allowed: %d products went unseen", method, all, f.limit, f.most)
				}
			})
		}
	}
}

// A watcher is a context that calls a function at each look.
type watcher struct {
	context.Context
	look func()
}

func (w watcher) Done() <-chan struct{} { w.look(); return nil }

// The work is read from the matcher: entries built, and entries searched.
func TestLittleWorkPassesBetweenLooks(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, s := range []cloud.Scene{cloud.Simulate(rng, 20, 10, 2), cloud.Register(rng, cloud.Uniform(rng, 900, 200), 0.005, 600, 0.8)} {
		m := matcher(t, Options{})
		var done, most float64
		look := func() {
			now := float64(m.graph.Nonzeros) + m.cliques.Work + m.aligner.work
			done, most = now, max(most, now-done)
		}
		p, q := s.Matrices()
		r, err := m.MatchContext(watcher{context.Background(), look}, p, q, toPairs(s.Candidates))
		if look(); err != nil || !r.Consistent || most > 3*budget.Quantum || done < 10*budget.Quantum {
			t.Errorf("%dD: %.0f of %.0f went unseen; consistent %v, %v", s.Dim, most, done, r.Consistent, err)
		}
	}
}

// overdue is a context whose deadline has passed, and whose timer has not fired.
type overdue struct{ context.Context }

func (overdue) Deadline() (time.Time, bool) { return time.Unix(1, 0), true }

func TestTheDeadlineIsRead(t *testing.T) {
	p, q := cloud.Simulate(rand.New(rand.NewPCG(1, 1)), 10, 0, 0).Matrices()
	r, err := matcher(t, Options{}).MatchContext(overdue{context.Background()}, p, q, nil)
	if len(indices(t, r, err)) > 0 || r.Status != pgs.TimeLimit || r.Consistent {
		t.Errorf("%+v", r)
	}
}
