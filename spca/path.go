package spca

import (
	"cmp"
	"math"

	"github.com/proxystep/proxystep/internal/kernel/vector"
)

// maxPathSteps bounds the solves along a path.
const maxPathSteps = 25

// followPath raises the weight from zero, each solve starting from the last that
// had too many nonzeros, until one has k. The count may jump past k, so x is
// left at the sparsest point with k or more, and its weight is returned. Unless
// there is an error, a.cx is Cx, or its positive part if x must be non-negative.
func (a *Analyzer) followPath(x []float64, k int) (low float64, err error) {
	high, count, moved := math.Inf(1), nonzeros(x), true
	var guess float64
	for step := 0; ; step++ {
		if a.stopped() {
			return low, errStopped
		}
		done := step == maxPathSteps || count <= k || high <= 1.01*low
		if moved || done {
			if a.whole.Apply(a.cx, x); a.options.NonNegative {
				positivePart(a.cx, 1, a.cx)
			}
			if done {
				return low, nil
			}
			// A solution is 2Cx moved towards zero by the weight, and normalised. So
			// try the weight that would leave k entries if x stayed as it is.
			top := largest(a.search.heap[:k+1], a.cx)
			guess = math.Abs(a.cx[top[0]]) + min(math.Abs(a.cx[top[1]]), math.Abs(a.cx[top[min(2, k)]]))
		}
		weight := guess
		if math.IsInf(high, 1) {
			weight = max(weight, 1.02*low)
		} else if margin := (high - low) / 8; !(weight > low+margin && weight < high-margin) {
			weight = (low + high) / 2
		}
		vector.Copy(a.x, x)
		found, err := a.pathStep(a.x, weight)
		if err != nil {
			return low, err
		}
		if moved = found >= k; moved {
			low, count = weight, found
			vector.Copy(x, a.x)
		} else {
			high = weight
		}
	}
}

// pathStep moves x roughly to a minimum for the weight, and returns its nonzeros.
func (a *Analyzer) pathStep(x []float64, weight float64) (count int, err error) {
	if err := a.l1.SetWeight(weight); err != nil {
		return 0, err
	}
	o := a.options.solver()
	if o.Tol = cmp.Or(o.Tol, startTol); a.dualPays() {
		switch end := a.approach(x, &o); {
		case end == reached:
			return nonzeros(x), nil
		case end == collapsed && a.search.k > 1:
			return 1, nil
		}
	}
	_, err = a.solve(x, a.whole, o)
	return nonzeros(x), err
}
