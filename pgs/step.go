package pgs

import (
	"math"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/prox"
)

// A walk is what every method shares: the problem, the iterate, and the paper's
// step with its line search.
type walk struct {
	meter
	g smooth
	h prox.Regularizer

	x, z   *point // the iterate, and the last trial
	points [2]point
	step   step
	noise  float64 // the rounding error of a unit vector
	slack  float64 // the error of the last product, if it was rough

	earlier   keeper    // the lowest end of an earlier start
	arbitrary []float64 // a fixed unit vector with no symmetry
	nudge     bool      // whether to turn the next step a little toward it
	trusted   bool      // whether the start is the answer already, as an eigenvector can be
}

func (w *walk) resize(n int) {
	w.x, w.z = &w.points[0], &w.points[1]
	w.x.resize(n)
	w.z.resize(n)
	resize(n, &w.earlier.x, &w.arbitrary)
	vector.Arbitrary(w.arbitrary)
	w.noise = 0x1p-52 * (32 + math.Sqrt(float64(n)))
}

// A step describes the last trial: the tangent vector v from a point y, which
// leads to w.z.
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

// capProxy shortens a proxy step to the longest to try from y. Since c ≥ 1 − t′h(y),
// 0.7/h(y) keeps c away from zero. The other bounds hold when h is small: past
// them, y − t′·grad is lost to rounding or overflows.
func capProxy(proxy float64, y *point) float64 {
	bound := math.Abs(y.h) + 1e-300
	if r := 1e-6 * math.Abs(y.r); r > bound { // a predicted branch is quicker than max
		bound = r
	}
	if proxy*bound > 0.7 {
		return 0.7 / bound
	}
	return proxy
}

// firstProxy returns a proxy step that is too long rather than too short,
// whatever the scale of the problem. It overwrites w.z.
func (w *walk) firstProxy() float64 {
	kernel.Combine(w.z.x, 2, w.x.d, -2*w.x.r, w.x.x)
	return capProxy(1/vector.Normalize(w.z.x), w.x)
}

// propose is the closed form of the step. It sets w.z.x to
// z = prox_{t′h}(y − t′·grad g(y)), and returns ‖z‖².
func (w *walk) propose(y *point, proxy float64) (zz float64) {
	w.result.Trials++
	kernel.Combine(w.z.x, 1+2*proxy*y.r, y.x, -2*proxy, y.d)
	return w.shrink(y, proxy)
}

func (w *walk) shrink(y *point, proxy float64) (zz float64) {
	z, st := w.z, &w.step
	z.h = w.h.Prox(z.x, z.x, proxy)
	zz, st.c = vector.Dots(z.x, y.x)
	st.proxy, st.actual = proxy, proxy/st.c
	return zz
}

// nudged proposes the last step again, turned aside by a hundredth of its length. A
// symmetry of the start would otherwise pass to every iterate, and end at a saddle.
func (w *walk) nudged(y *point, zz float64) float64 {
	proxy, vv := w.step.proxy, zz/(w.step.c*w.step.c)-1
	if !(vv > w.noise && w.step.c > leastOverlap) {
		return zz
	}
	aside := 0.01 * math.Sqrt(vv)
	kernel.Combine(w.z.x, 1+2*proxy*y.r-aside*kernel.Dot(w.arbitrary, y.x), y.x, -2*proxy, y.d)
	kernel.Axpy(w.z.x, aside, w.arbitrary)
	return w.shrink(y, proxy)
}

// Below leastOverlap, c shows that y.h was an estimate and too low, or that y is far
// outside the cone of h.
const leastOverlap = 0.1

// try takes the step from y with the given proxy step, leaves its end in w.z,
// and measures its strain.
func (w *walk) try(y *point, proxy float64) error {
	z, st := w.z, &w.step
	zz := w.propose(y, proxy)
	if w.nudge {
		zz = w.nudged(y, zz)
	}
	if !vector.Finite(zz + z.h) {
		return errRegularizer
	}
	if st.c < leastOverlap {
		st.strain, z.g = 2, math.Inf(1)
		return nil
	}
	z.h *= toSphere(zz)
	rise, err := w.g.measure(w, y, zz)
	if err != nil {
		return err
	}
	if z.h < 0 { // the way back to the sphere lowers any other h, but raises this one
		rise -= z.h * st.vv / (1 + math.Sqrt(1+st.vv))
	}
	st.strain = 0
	if st.vv > w.noise*w.noise {
		st.strain = 2 * st.actual * rise / st.vv
	}
	return nil
}

func toSphere(zz float64) float64 { return 1 / math.Sqrt(zz) }

// compare scales the trial z and its image to the sphere, and describes the step
// v = toTangent·z − y. It returns grad·v as slope, and the trial's r.
//
// The rise g(z) − g(y) − grad·v cancels near the solution. The form returned here,
// from the change of the gradient, does not. It is exact for a quadratic, and right
// to second order for any cost.
func (w *walk) compare(y *point, toSphere, toTangent float64) (rise, slope, r float64) {
	var sums vector.Sums
	st := &w.step
	vector.Measure(&sums, w.z.x, w.z.d, y.x, y.d, w.x.x, toSphere, toTangent)
	st.vv, st.cos, st.forward = sums[vector.VV], sums[vector.UX], sums[vector.VDelta] >= 0
	slope = 2 * sums[vector.VDY]
	return (sums[vector.VDV] - st.vv*(y.r+slope)) / (1 + st.vv), slope, sums[vector.UDU]
}

// advance makes the trial the iterate, and the iterate the trial.
func (w *walk) advance() { w.x, w.z = w.z, w.x }
