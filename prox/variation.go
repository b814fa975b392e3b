package prox

import (
	"cmp"
	"math"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
)

// TotalVariation is h(x) = w·Σ|x[i+1] − x[i]| + l1·Σ|x[i]|. It makes x constant
// in pieces and, with l1 > 0, some of the pieces zero. It holds a workspace:
// make one for each solver.
type TotalVariation struct {
	weight, l1 float64
	knots      []knot
	ranges     []interval
}

// A knot is where the slope of a piecewise linear function changes.
type knot struct{ at, change float64 }

type interval struct{ low, high float64 }

// NewTotalVariation returns w·Σ|x[i+1] − x[i]| for vectors of length n.
func NewTotalVariation(n int, w float64) (*TotalVariation, error) {
	return NewTotalVariationL1(n, w, 0)
}

// NewTotalVariationL1 returns the sum of [NewTotalVariation]'s seminorm and
// l1·Σ|x[i]|, also known as the fused lasso.
func NewTotalVariationL1(n int, w, l1 float64) (*TotalVariation, error) {
	if err := cmp.Or(checkLength(n), checkWeight("total variation", w), checkWeight("l1", l1)); err != nil {
		return nil, err
	}
	return &TotalVariation{w, l1, make([]knot, 2*n), make([]interval, n)}, nil
}

// Dim returns the length of x.
func (h *TotalVariation) Dim() int { return len(h.ranges) }

// Value returns h(x).
func (h *TotalVariation) Value(x []float64) float64 {
	mustFit(h.Dim(), x, x)
	var jumps float64
	for i, v := range x[1:] {
		jumps += math.Abs(v - x[i])
	}
	return h.weight*jumps + h.l1*kernel.Asum(x)
}

// Prox flattens x, then moves each entry towards zero by t·l1, and returns
// h(dst). Its time is linear in the length, whatever the values.
func (h *TotalVariation) Prox(dst, x []float64, t float64) float64 {
	mustFit(h.Dim(), dst, x)
	// Any weight from ‖x‖₁ up gives the mean, and a far greater one would drown
	// x in rounding.
	size := kernel.Asum(x)
	if !vector.Finite(size) {
		return undefined(dst)
	}
	if weight := min(t*h.weight, size); weight > 0 {
		h.flatten(dst, x, weight)
	} else {
		copy(dst, x)
	}
	return h.Value(softened(dst, dst, t*h.l1))
}

// flatten is the proximal operator of the variation alone, by Nicholas
// Johnson's dynamic programme.
//
// Let f(z) be the least cost of the entries up to i, given that entry i is z.
// Its derivative rises and is piecewise linear. Entry i equals the next one
// while |f′| ≤ weight there, and otherwise stops at the end of that range. The
// next f′ is this one, clipped to ±weight, plus z − x[i+1]. Each entry adds
// two knots and a knot is removed once, so the work is linear.
func (h *TotalVariation) flatten(dst, x []float64, weight float64) {
	n := len(x)
	knots, first, end := h.knots, n, n
	// rise drops the knots below the root of the function whose leftmost piece
	// is z − offset, and returns the root with the slope there.
	rise := func(offset float64) knot {
		slope := 1.0
		for ; first < end && slope*knots[first].at < offset; first++ {
			slope += knots[first].change
			offset += knots[first].change * knots[first].at
		}
		return knot{offset / slope, slope}
	}

	unclipped := weight // the first f′ has not been clipped
	for i, v := range x[:n-1] {
		low := rise(v - unclipped)
		slope, offset := 1.0, v+unclipped
		for ; first < end && slope*knots[end-1].at > offset; end-- {
			slope -= knots[end-1].change
			offset -= knots[end-1].change * knots[end-1].at
		}
		high := knot{offset / slope, -slope}
		first, end, unclipped = first-1, end+1, 0
		knots[first], knots[end-1], h.ranges[i] = low, high, interval{low.at, high.at}
	}

	z := rise(x[n-1] + (weight - unclipped)).at
	dst[n-1] = z
	for i := n - 2; i >= 0; i-- {
		if r := h.ranges[i]; z < r.low {
			z = r.low
		} else if z > r.high {
			z = r.high
		}
		dst[i] = z
	}
}
