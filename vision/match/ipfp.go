package match

import (
	"math"

	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/linalg"
)

const ipfpSteps = 30

// ipfp is the Frank-Wolfe method for max xᵀMx over the hull of the largest
// one-to-one sets, from any set. It keeps in m.chosen the best that it meets.
func (m *Matcher) ipfp(a linalg.Operator, set []int32) {
	r, x, mx := &m.round, m.relaxed.x, m.relaxed.spare
	for step := 0; step < ipfpSteps && !m.stopped(); step++ {
		mz := r.support(a, set)
		zz := kernel.Dot(r.z, mz)
		if step == 0 {
			copy(x, r.z)
			copy(mx, mz)
		} else {
			m.chosen.offer(set, mz)
			xx, xz := kernel.Dot(x, mx), kernel.Dot(x, mz)
			slope, curve, t := xz-xx, zz-2*xz+xx, 1.0
			if !(slope > 1e-6*math.Abs(xx)) {
				return
			}
			if curve < 0 {
				t = min(-slope/curve, 1)
			}
			kernel.Combine(x, 1-t, x, t, r.z)
			kernel.Combine(mx, 1-t, mx, t, mz)
		}
		for h, gain := range mx {
			r.offer(h, gain)
		}
		set = r.assign(true)
	}
}
