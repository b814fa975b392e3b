package pgs

import (
	"math"

	"github.com/proxystep/proxystep/internal/kernel/vector"
)

// maxTrials lets the paper's factor of 0.8 cross the whole range of float64.
const maxTrials = 7000

// A rule judges the last trial. It gives the factor for the next proxy step.
type rule func(*walk) (accepted bool, factor float64)

// lineSearch is the paper's Algorithm 1. It shortens the proxy step until the
// rule accepts a trial, and returns the step that the rule would try next.
func (w *walk) lineSearch(y *point, proxy float64, judge rule) (next float64, err error) {
	first := proxy
	proxy = capProxy(proxy, y)
	for trial := range maxTrials {
		if trial == 30 && w.step.c < leastOverlap && y != w.x { // no step leads back into the cone
			y.set(w.x)
			proxy = capProxy(first, y)
		}
		if err := w.try(y, proxy); err != nil {
			return 0, err
		}
		accepted, factor := judge(w)
		if accepted && y == w.x && w.rose(1e-7) {
			if excused, err := w.excused(); err != nil {
				return 0, err
			} else if !excused {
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
func (w *walk) rose(share float64) bool {
	x := w.x
	rise, size := w.z.objective()-x.objective(), x.size()+math.Abs(x.r)
	return rise > 0 && rise > share*size+w.noise*(size+1/w.step.actual)+w.slack
}

// excused reports whether a sound problem can explain a trial that passed the line
// search and yet rose. Across a jump in curvature, the strain is up to twice its
// estimate. And where g and h both vanish, their rounding errors keep the size
// that they have elsewhere on the sphere. It overwrites w.z.
func (w *walk) excused() (bool, error) {
	if w.step.strain > 0.5 {
		return true, nil
	}
	rise := w.z.objective() - w.x.objective()
	size, err := w.typical()
	return rise <= w.noise*size, err
}

// typical returns the size of g, its gradient and h at an arbitrary point. It overwrites w.z.
func (w *walk) typical() (float64, error) {
	z := w.z
	z.h = w.h.Prox(z.x, w.arbitrary, 0)
	vector.Copy(z.x, w.arbitrary)
	if err := w.g.evaluate(z); err != nil {
		return 0, err
	}
	return z.size() + vector.Normalize(z.d), nil
}
