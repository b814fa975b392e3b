// Package budget tells the solver and the applications when their time is up.
package budget

import (
	"context"
	"errors"
	"time"
)

// An End is a reason to stop. Its values are those of pgs.Status.
type End int

// The reasons. None means that the work may go on.
const (
	None End = iota
	Count
	Time
	Canceled
)

// Quantum is the work between two looks at the clock, in multiply-adds of
// portable code: some 10 to 20 µs.
const Quantum = 1 << 15

// A Budget is the time that a piece of work may take. The zero value never ends.
type Budget struct {
	ctx      context.Context
	deadline time.Time // or zero
	unseen   int       // work since the last look
	end      End
}

// New returns the budget that ends with ctx or, if it is positive, after timeout.
// It reads the deadline itself, since the timer of a context cannot fire while
// every processor is busy.
func New(ctx context.Context, timeout time.Duration) Budget {
	if timeout <= 0 && ctx == context.Background() {
		return Budget{}
	}
	b := Budget{ctx: ctx}
	deadline, timed := ctx.Deadline()
	if timeout > 0 {
		if own := time.Now().Add(timeout); !timed || own.Before(deadline) {
			deadline = own
		}
	} else if timed && deadline.IsZero() {
		b.end = Time
	}
	b.deadline = deadline
	return b
}

// Reserve brings any deadline forward, to leave time for closing work.
func (b *Budget) Reserve(closing time.Duration) {
	if !b.deadline.IsZero() {
		b.deadline = b.deadline.Add(-closing)
	}
}

// Check looks at the context and the clock. Once it has found a reason to stop it
// keeps to it. Each look calls the context's Done once, so tests can count them.
func (b *Budget) Check() End {
	if b.unseen = 0; b.end != None || b.ctx == nil {
		return b.end
	}
	return b.look()
}

func (b *Budget) look() End {
	switch err := ended(b.ctx); {
	case err == context.Canceled, err != nil && !errors.Is(err, context.DeadlineExceeded): // Is can allocate a cache
		b.end = Canceled
	case err != nil || !b.deadline.IsZero() && time.Until(b.deadline) <= 0:
		b.end = Time
	}
	return b.end
}

// ended is ctx.Err without the lock that it may take while ctx lasts.
func ended(ctx context.Context) error {
	if done := ctx.Done(); done != nil {
		select {
		case <-done:
		default:
			return nil
		}
	}
	return ctx.Err()
}

// Spend counts work, checks once a [Quantum] of it has gone unseen, and reports
// whether to stop.
func (b *Budget) Spend(work int) bool {
	if b.unseen += work; b.unseen >= Quantum {
		b.Check()
	}
	return b.end != None
}

// Seen returns the end that a look has found, without a new one.
func (b *Budget) Seen() End { return b.end }

// Err is Check for work that has nothing to show if it stops. It returns the error
// that the context has, or soon will.
func (b *Budget) Err() error {
	switch b.Check() {
	case None:
		return nil
	case Canceled:
		return context.Canceled
	}
	return context.DeadlineExceeded
}

// Status returns the status of work that ctx has ended, or otherwise if it has not.
func Status[S ~int](ctx context.Context, otherwise S) S {
	if b := New(ctx, 0); b.Check() != None {
		return S(b.end)
	}
	return otherwise
}
