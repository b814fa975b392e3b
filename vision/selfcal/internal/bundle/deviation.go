package bundle

import (
	"math"

	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/vision/selfcal/internal/schur"
)

// FocalDeviation returns the RMS over the views of the standard deviation of log f,
// to first order. The scene must be metric and adjusted, and f must not be known.
//
// That takes the errors as independent. But a track in a video drifts, so its errors
// do not average out. For a shared focal length, drift is the deviation if only the
// tracks are independent: the root of the sum of the squares of their pulls on log f.
func FocalDeviation(s *Scene, o Options) (deviation, drift float64) {
	const maxViews = 16 // evenly spaced, they stand for the rest
	if !s.plan(o.Model) || !s.linearize(&o) {
		return math.Inf(1), 0
	}
	// The least damping that hides the rounding in the seven directions of a
	// similarity, in which f does not change.
	for damping := 1e-14; !s.system.Factorize(damping); damping *= 10 {
		if damping > 1e-8 || s.Budget.Spend(0) {
			return math.Inf(1), 0
		}
	}
	if o.Model.logFocal(s, 0) == nil {
		return s.sharedDeviation(&o)
	}
	var sum float64
	n := min(len(s.Cameras), maxViews)
	for k := range n {
		view := k * len(s.Cameras) / n
		if !s.system.Sees(view) || s.Budget.Spend(0) {
			return math.Inf(1), 0
		}
		sum += s.system.Variance(view, o.Model.logFocal(s, view))
	}
	return o.Noise * math.Sqrt(sum/float64(n)), 0
}

func (s *Scene) sharedDeviation(o *Options) (deviation, drift float64) {
	if !s.system.SolveShared() {
		return math.Inf(1), 0
	}
	ownSize, sharedSize := o.Model.sizes()
	own, shared := make([]schur.Column, ownSize), make([]schur.Column, sharedSize)
	t, pulls := new(term), make([]float64, len(s.Points))
	for j, seen := range s.active(160) {
		t.set(s, j, seen, 1/o.scale2())
		o.Model.derive(s, t, own, shared)
		pulls[j] += t.residual.Dot(schur.Combine(own, s.system.ViewStep(seen.View)).Plus(1, schur.Combine(shared, s.system.SharedStep())))
	}
	return o.Noise * math.Sqrt(-s.system.SharedStep()[0]), math.Sqrt(kernel.Dot(pulls, pulls))
}
