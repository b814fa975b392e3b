package pgs

import (
	"math"
	"math/bits"

	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/pgs/internal/tangent"
)

// A pace tells, from counts alone, when Newton steps would be quicker than going on.
type pace struct {
	system *tangent.System

	began, last, next int     // iterations: the first of this stretch, the last look and the next
	least, before     float64 // the least residual so far, and at the last look
	slow, factored    bool
}

const (
	newtonSteps = 12   // in a typical run
	cheapestRun = 48   // iterations' worth
	easyReach   = 0.05 // the reach of a problem whose condition number is no concern
)

// begin starts a stretch of first-order iterations, of the given length at least.
func (p *pace) begin(w *walk, least int) {
	now := w.result.Iterations
	*p = pace{system: p.system, began: now, last: now, next: now + least, least: math.Inf(1), before: math.Inf(1)}
}

// due reports, after an iteration, whether to hand over.
func (p *pace) due(w *walk) bool {
	if w.result.Residual < p.least {
		p.least = w.result.Residual
	}
	if w.result.Iterations >= p.next {
		p.look(w)
	}
	return p.slow
}

// look predicts the iterations that are left from the rate since the last look.
// Passing a saddle is slow too, but only for a while, so the prediction is believed
// if the condition number bears it out, or once as much has been spent.
func (p *pace) look(w *walk) {
	now := w.result.Iterations
	spent, window, before := float64(now-p.began), float64(now-p.last), p.before
	p.last, p.next, p.before = now, now+max(1, (now-p.began)/2), p.least
	if spent < cheapestRun && w.reach(w.x) > easyReach {
		return
	}
	byRate := p.digits(w) * window / math.Log(before/p.least)
	if byRate < cheapestRun/2 {
		return
	}
	var step float64
	step, p.factored = p.system.Cost(nonzeros(w.x.x))
	cost := newtonSteps * step
	p.slow = byRate > cost && spent > cost || byRate > cost/2 && p.left(w) > 2*cost
}

// digits returns the logarithm of the factor by which the residual has yet to fall.
func (p *pace) digits(w *walk) float64 {
	return math.Log(min(p.least, 1) / max(w.options.Tol, w.noise))
}

// left returns the iterations that the condition number suggests are left.
func (p *pace) left(w *walk) float64 {
	return max(p.digits(w), 1) / math.Sqrt(max(w.reach(w.x), 1e-16))
}

// owed returns the iterations that are due after a Newton run of so much work. With
// no factor that is a rival of no better order, and gets a fifth of the work.
func (p *pace) owed(work int) int {
	if p.factored {
		return 0
	}
	return 4 * work
}

func nonzeros(x []float64) (count int) {
	for i := 0; i < len(x); i += 64 {
		count += bits.OnesCount64(kernel.Support(x[i:]))
	}
	return count
}
