package pgs

import (
	"math"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/pgs/internal/tangent"
	"github.com/proxystep/proxystep/prox"
)

// newton is the stage of [Auto] whose work does not follow the condition number. It
// takes semismooth Newton steps on the augmented Lagrangian. After each that goes its
// whole way, it moves to the point p, which has the exact zeros or low rank of a prox,
// takes the multiplier there, and stiffens the penalty. The iterate takes each p that
// is lower, so it never rises.
type newton struct {
	lagrangian
	system *tangent.System
	weight float64 // of the h that the system differentiates: 1, or 0 for its cone

	runs    int
	stiffer float64 // what the first penalty is multiplied by

	// The run under way.
	kind     tangent.Kind // of the last direction
	length   float64      // and its length
	tol      float64      // of an iterated direction
	firm     float64      // the ‖x − p‖ that the stopping rule will not notice
	smallest float64      // the least error so far
	stalls   int          // whole steps since that was halved
	short    int          // steps that were not whole
	mildest  float64      // the least penalty to go back to
}

// Each run may take twice the steps of the last.
const firstRunSteps = 300

// Penalties are in units of h. A milder first one leads far from the start, and a stiffer
// one settles the bends of h one by one. Far above the curvature, one gains nothing.
const (
	firstPenalty = 300
	overStiff    = 1e5
	stiffest     = 1e13
)

// Above mostVariables there is no stage, whose vectors would double the solver's memory.
const mostVariables = 1 << 21

func (n *newton) resize(size int, h prox.Regularizer) {
	if size > mostVariables {
		size = 0
	}
	n.lagrangian.resize(size)
	n.system.Resize(size, h)
}

func (n *newton) begin() { n.runs, n.stiffer = 0, 1 }

// doubts reports whether a step that met the stopping rule needs a second look: if the
// start was a critical point already, which may be a saddle, or if the step is so short
// that it would meet the rule anywhere nearby.
func (n *newton) doubts(w *walk) bool {
	return n.runs == 0 && n.system.Ready() && (w.nudge && w.result.Residual < 1e-7 || w.reach(w.x) < leastReach && w.g.steady() && !w.trusted)
}

// run tries to bring the iterate to a minimum, within so many products if it has no
// factor. A proximal step has the last word, unless the iterate is critical already and
// run confirms that it is a minimum.
func (n *newton) run(w *walk, critical bool, products float64) (confirmed bool, err error) {
	n.runs++
	curvature := 1 / w.step.actual
	if critical { // a step that did not move has measured none
		size, err := w.typical()
		if curvature = max(curvature, size); size == 0 || err != nil {
			return true, err
		}
	}
	if err := n.enter(w, critical, curvature, products); err != nil {
		return false, err
	}
	for step := range firstRunSteps << min(n.runs-1, 16) {
		if err := n.aim(w); err != nil || n.kind == tangent.None {
			return false, err
		}
		if critical && step == 0 && n.length < 1e-6 {
			if escaped, err := n.escape(w); !escaped {
				return true, err
			}
			continue
		}
		whole, err := n.follow(w, false)
		if err != nil {
			return false, err
		}
		if over, err := n.conclude(w, whole); over || err != nil {
			return false, err
		}
		if err := w.next(false); err != nil {
			return false, err
		}
	}
	return false, nil
}

// enter starts from the iterate. The penalty is mild, so that steps pass many bends of h
// at once; at a critical point it is stiff, so that φ is as convex as the objective.
func (n *newton) enter(w *walk, critical bool, curvature, products float64) error {
	n.at.set(w.x)
	at := n.at
	n.unit = max(math.Abs(at.h), 1e-5*math.Abs(at.r), 1e-14*curvature)
	n.penalty, n.tol, n.smallest, n.stalls = firstPenalty*n.stiffer, 0.1, math.Inf(1), 0
	n.short, n.mildest = 0, n.penalty
	n.firm = max(w.options.Tol*w.gauge(w.x), w.noise) / 2
	n.curvature = curvature / n.unit
	n.system.Begin(2/n.unit, n.curvature, products, critical && w.reach(w.x) >= leastReach)
	vector.Clear(n.multiplier)
	if critical {
		n.penalty = max(n.penalty, min(10*n.curvature, stiffest))
		kernel.Combine(n.multiplier, -2/n.unit, at.d, (2*at.r+at.h)/n.unit, at.x)
	} else if err := w.g.evaluate(at); err != nil { // its gradient may be rough
		return err
	}
	if err := n.price(w, at); err != nil {
		return err
	}
	n.system.Hold(at.x)
	_, err := n.release(w)
	n.system.Rho = n.radial
	return err
}

// aim sets the direction.
func (n *newton) aim(w *walk) (err error) {
	at, d, s := n.at, n.direction.x, n.system
	s.X, s.W, s.T, s.B = at.x, n.w, n.weight*n.step(), n.penalty
	if n.kind, err = s.Direction(d, n.slope, n.tol); err != nil {
		return err
	}
	kernel.Axpy(d, -kernel.Dot(d, at.x), at.x)
	if n.length = math.Sqrt(kernel.Dot(d, d)); !vector.Finite(n.length) {
		n.kind = tangent.None
	}
	return nil
}

// follow searches along the direction. It reports whether the step is whole: whether it
// ends at the minimum of φ, as far as the direction and rounding can tell.
func (n *newton) follow(w *walk, saddle bool) (whole bool, err error) {
	if d := &n.direction; w.g.steady() {
		if err := w.g.curve(d.d, d.x, nil); err != nil {
			return false, err
		}
	}
	before := n.value
	share, err := n.search(w, saddle)
	n.system.Rho, n.system.Blocked = n.radial, share < 0.5
	if n.kind == tangent.Downhill && before-n.value <= n.rounding(w, share*n.length) || share == 0 {
		n.length *= share
		return true, err
	}
	return n.kind >= tangent.Iterated && math.Abs(share-1) < 0.1, err
}

// A hessian is g's, at the station, as a [tangent.Operator].
type hessian struct {
	w *walk
	l *lagrangian
}

func (h hessian) Multiply(dst, v []float64) error { return h.w.g.curve(dst, v, h.l.at) }
func (h hessian) Charge(products float64) error   { return h.w.charge(int(products + 0.5)) }
