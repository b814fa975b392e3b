package pgs

import (
	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
)

// offEdge follows a descent. If that ended on an edge of h with no gradient to hold it
// there, as on a bound whose variables are uncoupled from the rest, the curvature of its
// face does not show whether it is a minimum. [Auto] then descends again from beside it.
func (s *Solver) offEdge() error {
	w := &s.walk
	if w.options.Method != Auto || !w.onEdge() {
		return nil
	}
	kernel.Axpy(w.x.x, 0.01, w.z.d)
	vector.Normalize(w.x.x)
	return s.from(s.another(), false)
}

// onEdge reports whether the prox has a kink at the step from the iterate. It leaves the
// second difference in w.z.d, as a unit vector: that points off the edge, into the cone.
func (w *walk) onEdge() bool {
	const aside = 1e-6
	x, z := w.x, w.z
	proxy := w.step.proxy
	if reach := w.reach(x); reach > 0 { // a long step tells small gradients from none
		proxy = capProxy(proxy/max(reach, 1e-12), x)
	}
	vector.Clear(z.d)
	for _, side := range [...]struct{ sign, weight float64 }{{1, 1}, {-1, 1}, {0, -2}} {
		kernel.Combine(z.x, 1+2*proxy*x.r, x.x, -2*proxy, x.d)
		kernel.Axpy(z.x, side.sign*aside, w.arbitrary)
		w.h.Prox(z.x, z.x, proxy)
		kernel.Axpy(z.d, side.weight, z.x)
	}
	return vector.Normalize(z.d) > 1e-4*aside
}
