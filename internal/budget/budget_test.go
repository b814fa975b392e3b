package budget

import (
	"context"
	"testing"
	"time"
)

// overdue is a context whose deadline has passed, but whose timer has not fired.
type overdue struct{ context.Context }

func (overdue) Deadline() (time.Time, bool) { return time.Now().Add(-time.Millisecond), true }

func TestReasons(t *testing.T) {
	canceled, cancel := context.WithCancel(t.Context())
	cancel()
	for name, c := range map[string]struct {
		budget Budget
		end    End
		err    error
	}{
		"zero":     {Budget{}, None, nil},
		"ample":    {New(t.Context(), time.Hour), None, nil},
		"overdue":  {New(overdue{t.Context()}, time.Hour), Time, context.DeadlineExceeded},
		"canceled": {New(canceled, 0), Canceled, context.Canceled},
	} {
		if end, err := c.budget.Check(), c.budget.Err(); end != c.end || err != c.err {
			t.Errorf("%s: got %v and %v, want %v and %v", name, end, err, c.end, c.err)
		}
	}
}

func TestSpendLooksOnceAQuantum(t *testing.T) {
	b := New(overdue{t.Context()}, 0)
	if early, due := b.Spend(Quantum-1), b.Spend(1); early || !due {
		t.Errorf("stopped before a quantum: %v; after one: %v", early, due)
	}
}
