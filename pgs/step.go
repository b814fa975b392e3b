package pgs

import (
	"math"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
)

// A step describes the last trial: the tangent vector v from a point y, which
// leads to s.z.
type step struct {
	proxy  float64 // t′
	actual float64 // t = t′/c
	c      float64 // y·z, before z is normalised
	vv     float64 // ‖v‖²

	// strain is the rise of g above its tangent model, as a share of the
	// ‖v‖²/2t that the line search allows.
	strain float64

	cos     float64 // of the angle between the iterate and the trial
	forward bool    // whether v continues the way from the iterate to the trial
}

// maxTrials lets the paper's factor of 0.8 cross the whole range of float64.
const maxTrials = 7000

// capProxy shortens a proxy step to the longest to try from y. Since c ≥ 1 − t′h(y),
// 0.7/h(y) keeps c away from zero. The other bounds hold when h is small: past
// them, y − t′·grad is lost to rounding or overflows.
func capProxy(proxy float64, y *point) float64 {
	if bound := max(y.h, 1e-6*math.Abs(y.r), 1e-300); proxy*bound > 0.7 {
		return 0.7 / bound
	}
	return proxy
}

// firstProxy returns a proxy step that is too long rather than too short,
// whatever the scale of the problem. It overwrites s.z.
func (s *Solver) firstProxy() float64 {
	kernel.Combine(s.z.x, 2, s.x.d, -2*s.x.r, s.x.x)
	return capProxy(1/vector.Normalize(s.z.x), s.x)
}

// propose is the closed form of the step. It sets s.z.x to
// z = prox_{t′h}(y − t′·grad g(y)), and returns ‖z‖².
func (s *Solver) propose(y *point, proxy float64) (zz float64) {
	z, st := s.z, &s.step
	s.result.Trials++
	kernel.Combine(z.x, 1+2*proxy*y.r, y.x, -2*proxy, y.d)
	z.h = s.h.Prox(z.x, z.x, proxy)
	zz, st.c = vector.Dots(z.x, y.x)
	st.proxy, st.actual = proxy, proxy/st.c
	return zz
}

// try takes the step from y with the given proxy step, leaves its end in s.z,
// and measures its strain.
func (s *Solver) try(y *point, proxy float64) error {
	z, st := s.z, &s.step
	zz := s.propose(y, proxy)
	if !vector.Finite(zz + z.h) {
		return errRegularizer
	}
	if st.c < 0.1 { // y.h was an estimate, and too low
		st.strain, z.g = 2, math.Inf(1)
		return nil
	}
	toSphere, toTangent := 1/math.Sqrt(zz), 1/st.c
	z.h *= toSphere
	if s.cost == nil {
		s.multiplyTrial(y)
	} else {
		kernel.Scale(z.x, toSphere, z.x)
		if err := s.evaluate(z); err != nil {
			return err
		}
		toSphere, toTangent = 1, toTangent/toSphere
	}
	var sums vector.Sums
	vector.Measure(&sums, z.x, z.d, y.x, y.d, s.x.x, toSphere, toTangent)
	st.vv, st.cos, st.forward = sums[vector.VV], sums[vector.UX], sums[vector.VDelta] >= 0
	if s.cost == nil {
		z.r, z.g = sums[vector.UDU], sums[vector.UDU]
	}

	// The rise g(z) − g(y) − grad·v cancels near the solution. This form, from
	// the change of the gradient, does not. It is exact for a quadratic, and
	// right to second order for any cost, whose values serve while they can.
	slope := 2 * sums[vector.VDY]
	rise := (sums[vector.VDV] - st.vv*(y.r+slope)) / (1 + st.vv)
	if s.cost != nil && st.vv > 1e-8 && st.vv > 1e-10*st.actual*math.Abs(y.g) {
		rise = z.g - y.g - slope
	}
	if !vector.Finite(rise) {
		return s.errSmooth()
	}
	st.strain = 0
	if st.vv > s.noise*s.noise {
		st.strain = 2 * st.actual * rise / st.vv
	}
	return nil
}

// A rule judges the last trial. It gives the factor for the next proxy step.
type rule func(*Solver) (accepted bool, factor float64)

// lineSearch is the paper's Algorithm 1. It shortens the proxy step until the
// rule accepts a trial, and returns the step that the rule would try next.
func (s *Solver) lineSearch(y *point, proxy float64, judge rule) (next float64, err error) {
	proxy = capProxy(proxy, y)
	for range maxTrials {
		if err := s.try(y, proxy); err != nil {
			return 0, err
		}
		accepted, factor := judge(s)
		if accepted && y == s.x && s.rose(1e-7) {
			if !s.excused() {
				break
			}
			accepted, factor = false, 0.1
		}
		if proxy *= factor; accepted {
			return proxy, nil
		}
	}
	return 0, errNoDescent
}

// rose reports whether the trial is higher than the iterate by more than
// rounding and the given share of the objective's size.
func (s *Solver) rose(share float64) bool {
	x := s.x
	size := math.Abs(x.g) + math.Abs(x.r) + x.h
	return s.z.objective()-x.objective() > share*size+s.noise*(size+1/s.step.actual)+s.rough.slack
}

// excused reports whether a sound problem can explain a trial that passed the line
// search and yet rose. Across a jump in curvature, the strain is up to twice its
// estimate. And where g and h both vanish, their rounding errors keep the size
// that they have elsewhere on the sphere. It overwrites s.z.
func (s *Solver) excused() bool {
	if s.step.strain > 0.5 {
		return true
	}
	z := s.z
	rise := z.objective() - s.x.objective()
	vector.Arbitrary(z.x)
	return s.evaluate(z) == nil && rise <= s.noise*(math.Abs(z.g)+vector.Normalize(z.d)+s.h.Value(z.x))
}

// advance makes the trial the iterate, and the iterate the trial.
func (s *Solver) advance() { s.x, s.z = s.z, s.x }

// extrapolate returns R(β·R⁻¹(s.z)), with R the retraction at the iterate: a
// point toward s.z, or for β < 0 away from it. If the inverse does not exist
// it returns the iterate, as it does for β = 0.
func (s *Solver) extrapolate(beta float64) (*point, error) {
	cos := s.step.cos
	if beta == 0 || cos < 1e-3 {
		return s.x, nil
	}
	// R⁻¹(z) = z/cos − x, whose squared length is 1/cos² − 1.
	k := 1 / math.Sqrt(cos*cos+beta*beta*(1-cos*cos))
	y := &s.points[2]
	return y, s.blend(y, k*cos*(1-beta), s.x, k*beta, s.z)
}

// nextAlpha advances Nesterov's sequence.
func nextAlpha(alpha float64) float64 { return (1 + math.Sqrt(1+4*alpha*alpha)) / 2 }
