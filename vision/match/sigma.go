package match

import (
	"math"

	"github.com/proxystep/proxystep/vision/match/internal/graph"
)

// deriveSigma sets the σ that [Result] describes. For all pairs it follows the
// spacing of the points, as the paper's does. Candidates are measured by the
// points that they name, or by all if those coincide.
func (pr *problem) deriveSigma(largest float64) error {
	least := math.Inf(1)
	for side := range pr.sets {
		s, share := &pr.sets[side], 0.04
		pr.sample = pr.sample[:0]
		if pr.allPairs {
			pr.sample, share = append(pr.sample, s.places...), min(0.06, 0.3/math.Sqrt(float64(len(s.places))))
		} else if len(s.places) > 1 {
			for k := 0; k < len(pr.pairs) && !pr.budget.Spend(8); k++ {
				pr.sample = append(pr.sample, s.places[[...]int32{pr.pairs[k].I, pr.pairs[k].J}[side]])
			}
		} else {
			for i := 0; i < s.size && !pr.budget.Spend(16); i++ {
				pr.sample = append(pr.sample, s.point(i))
			}
		}
		if least = min(least, share*pr.radius(largest)); pr.stopped() {
			return errStopped
		}
	}
	pr.sigma = max(least, 1e-14) * largest
	return nil
}

// radius returns the median distance of the sample from its centre, in the
// given unit. The centre is a mean that leaves out far points.
func (pr *problem) radius(unit float64) (median float64) {
	for k, x := range pr.sample {
		if pr.sample[k] = (graph.Point{x[0] / unit, x[1] / unit, x[2] / unit}); pr.budget.Spend(16) {
			return 0
		}
	}
	var centre graph.Point
	for reach := math.Inf(1); ; reach = 4 * median {
		var sum graph.Point
		near := 0.0
		for _, x := range pr.sample {
			if pr.budget.Spend(16) {
				return 0
			} else if graph.Distance(&x, &centre) <= reach {
				sum, near = graph.Point{sum[0] + x[0], sum[1] + x[1], sum[2] + x[2]}, near+1
			}
		}
		centre, pr.radii = graph.Point{sum[0] / near, sum[1] / near, sum[2] / near}, pr.radii[:0]
		for _, x := range pr.sample {
			if pr.radii = append(pr.radii, graph.Distance(&x, &centre)); pr.budget.Spend(16) {
				return 0
			}
		}
		sortNumbers(&pr.budget, pr.radii)
		if pr.stopped() {
			return 0
		}
		last, next := median, pr.radii[len(pr.radii)/2]
		if next <= 1e-9*last { // most of the points coincide
			return last
		}
		if median = next; 4*median >= min(reach/2, pr.radii[len(pr.radii)-1]) {
			return median
		}
	}
}
