package fundamental

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/proxystep/proxystep/internal/cpu"
	"github.com/proxystep/proxystep/internal/testkit/alloc"
	"github.com/proxystep/proxystep/internal/testkit/twoview"
	"github.com/proxystep/proxystep/pgs"
	"github.com/proxystep/proxystep/vision/fundamental/internal/epipolar"
)

// A countdown is a context that is cancelled at a given look, if that is positive.
// It keeps the most kernel calls between two looks, or after the last.
type countdown struct {
	context.Context
	cancel             context.CancelFunc
	looks, last        int
	calls, longestSpan int
}

func newCountdown(t *testing.T, last int) *countdown {
	c := &countdown{last: last}
	c.Context, c.cancel = context.WithCancel(t.Context())
	cpu.OnYield = func() {
		c.calls++
		c.longestSpan = max(c.longestSpan, c.calls)
	}
	t.Cleanup(func() { cpu.OnYield = nil })
	return c
}

func (c *countdown) Done() <-chan struct{} {
	if c.Err() == nil {
		c.calls = 0
	}
	if c.looks++; c.looks == c.last {
		c.cancel()
	}
	return c.Context.Done()
}

// Wherever the stop falls, little work follows it, and the answer says so.
func TestStopInEveryPhase(t *testing.T) {
	const many = 10 * epipolar.Piece
	cases := []struct {
		scene   twoview.Scene
		options Options
	}{
		{twoview.Scene{Matches: 300, Outliers: 0.5, Planar: 0.7}, Options{Robust: true}},
		{twoview.Scene{Matches: 2000}, Options{Sampson: true}},
		{twoview.Scene{Matches: many}, Options{Sampson: true}},
		{twoview.Scene{Matches: many}, Options{Method: PGS}},
		{twoview.Scene{Matches: 3000, Outliers: 0.5, Planar: 1}, Options{Robust: true}},
		{twoview.Scene{Matches: many, Outliers: 0.5, Planar: 0.7}, Options{Robust: true, Sampson: true}},
	}
	if testing.Short() {
		cases = cases[:1]
	}
	for _, c := range cases {
		c.scene.Noise = 0.5
		p, e, whole := c.scene.Simulate(newRand()), newEstimator(t, c.options), newCountdown(t, 0)
		want, err := e.EstimateContext(whole, p.P1, p.P2, nil)
		if err != nil || want.Status != pgs.Converged || whole.looks < 5 {
			t.Fatalf("%+v: %d looks give %v, %v", c, whole.looks, want.Status, err)
		}
		// A pass makes up to four calls a piece, and short calls share a look.
		allowed := 4*c.scene.Matches/epipolar.Piece + 32
		for last := 1; last <= whole.looks; last += 1 + min(last, whole.looks-last)/repeats(16) {
			ctx := newCountdown(t, last)
			r, err := e.EstimateContext(ctx, p.P1, p.P2, nil)
			if ctx.longestSpan > allowed {
				t.Errorf("%+v, stopped at look %d: %d calls without a look, of %d allowed", c, last, ctx.longestSpan, allowed)
			}
			if err != nil || r.Status != pgs.Canceled {
				t.Fatalf("%+v, stopped at look %d of %d: %v, %v", c, last, whole.looks, r.Status, err)
			}
			if got := rms(*p.Exact, r.F); !r.Ambiguous && !(got < 1) {
				t.Errorf("%+v, stopped at look %d: an error of %v px, and no flag", c, last, got)
			}
		}
		if again, _ := e.Estimate(p.P1, p.P2, nil); again.F != want.F {
			t.Errorf("%+v: the stops change the next answer", c)
		}
	}
}

// A starved is a context whose timer never gets to fire.
type starved struct {
	context.Context
	deadline time.Time
}

func (s starved) Deadline() (time.Time, bool) { return s.deadline, true }

func TestDeadlineNeedsNoTimer(t *testing.T) {
	p, ctx := twoview.Scene{Matches: 2000, Noise: 0.5}.Simulate(newRand()), context.Context(starved{t.Context(), time.Now()})
	for _, o := range variants {
		var r Result
		var err error
		e := newEstimator(t, o)
		allocations := alloc.Count(func() { r, err = e.EstimateContext(ctx, p.P1, p.P2, nil) })
		if err != nil || r.Status != pgs.TimeLimit || allocations != 0 {
			t.Errorf("%+v: %v, %v, with %v allocations", o, r.Status, err, allocations)
		}
	}
}

func TestSamplingEndsBeforeTheDeadline(t *testing.T) {
	// So many matches need the most that is ever set aside, which is half.
	ctx := starved{t.Context(), time.Now().Add(200 * time.Millisecond)}
	sampling := samplingBudget(ctx, 1<<30)
	time.Sleep(time.Until(ctx.deadline)/2 + 20*time.Millisecond)
	if !errors.Is(sampling.Err(), context.DeadlineExceeded) {
		t.Error("sampling goes on")
	}
}

// A fault of the few matches that were reached is not put down to them all.
func TestStopWithoutAnAnswer(t *testing.T) {
	p := twoview.Scene{Matches: 2048}.Simulate(newRand())
	for i := 0; i < len(p.P1); i += 2 {
		p.P1[i], p.P2[i] = p.P1[0], p.P2[0]
	}
	if _, err := newEstimator(t, Options{}).EstimateContext(newCountdown(t, 1), p.P1, p.P2, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}
