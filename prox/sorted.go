package prox

import (
	"cmp"
	"math"
	"slices"

	"github.com/proxystep/proxystep/internal/kernel/vector"
)

// SortedL1 is h(x) = Σ w[k]·(the k-th largest |x[i]|), also known as SLOPE or
// the ordered weighted l1 norm. It makes x sparse, and ties magnitudes
// together. It holds a workspace: make one for each solver.
type SortedL1 struct {
	weights    []float64
	entries    []magnitude
	magnitudes []float64
	runs       []int
}

// A magnitude is the bit pattern of |x[index]|, which sorts as the number does.
type magnitude struct {
	bits  uint64
	index int
}

// NewSortedL1 returns the sorted l1 norm with weights w[0] ≥ w[1] ≥ … ≥ 0, one
// for each entry.
func NewSortedL1(w []float64) (*SortedL1, error) {
	n := len(w)
	if err := checkSortedWeights("sorted l1", w, n); err != nil {
		return nil, err
	}
	return &SortedL1{slices.Clone(w), make([]magnitude, n), make([]float64, n), make([]int, n)}, nil
}

// SetWeights replaces the weights, or returns an error and changes nothing.
func (h *SortedL1) SetWeights(w []float64) error {
	if err := checkSortedWeights("sorted l1", w, h.Dim()); err != nil {
		return err
	}
	copy(h.weights, w)
	return nil
}

// Dim returns the length of x.
func (h *SortedL1) Dim() int { return len(h.weights) }

// Value returns h(x).
func (h *SortedL1) Value(x []float64) float64 {
	mustFit(h.Dim(), x, x)
	return weigh(h.sortAbove(x, 0), h.weights)
}

// Prox shrinks the sorted magnitudes of x, and returns h(dst).
func (h *SortedL1) Prox(dst, x []float64, t float64) float64 {
	mustFit(h.Dim(), dst, x)
	// Whatever the least weight alone takes to zero needs no sorting.
	floor := t * h.weights[h.Dim()-1]
	magnitudes := h.sortAbove(x, floor)
	if len(magnitudes) > 0 && !vector.Finite(magnitudes[0]) {
		return undefined(dst)
	}
	value := shrinkSorted(magnitudes, h.weights, t, h.runs)
	for k := range magnitudes {
		magnitudes[k] = withSign(magnitudes[k], x[h.entries[k].index])
	}
	clear(dst)
	for k, v := range magnitudes {
		dst[h.entries[k].index] = v
	}
	return value
}

// sortAbove returns the magnitudes above floor, falling, any NaN first.
// h.entries says where they came from.
func (h *SortedL1) sortAbove(x []float64, floor float64) []float64 {
	entries := h.entries[:0]
	for i, v := range x {
		if v = math.Abs(v); !(v <= floor) {
			entries = append(entries, magnitude{math.Float64bits(v), i})
		}
	}
	slices.SortFunc(entries, func(a, b magnitude) int { return cmp.Compare(b.bits, a.bits) })
	for k, entry := range entries {
		h.magnitudes[k] = math.Float64frombits(entry.bits)
	}
	return h.magnitudes[:len(entries)]
}

// withSign returns v ≥ 0 with the sign of like, but never a negative zero.
func withSign(v, like float64) float64 {
	if v == 0 {
		return 0
	}
	return math.Copysign(v, like)
}

// weigh returns Σ weights[k]·values[k], over the values.
func weigh(values, weights []float64) (sum float64) {
	for k, v := range values {
		sum += weights[k] * v
	}
	return sum
}

// shrinkSorted is the proximal operator of t·Σ weights[k]·values[k] on falling,
// non-negative values, in place: subtract, restore the order, and only then
// clamp at zero. It returns the new weighted sum, and uses runs as scratch.
func shrinkSorted(values, weights []float64, t float64, runs []int) (sum float64) {
	weights = weights[:len(values)]
	falling, previous := true, math.MaxFloat64
	for k, v := range values {
		v -= t * weights[k]
		if v > previous {
			falling = false
		}
		values[k], previous = v, v
	}
	if !falling {
		poolViolators(values, runs)
	}
	for k, v := range values {
		if v < 0 {
			values[k] = 0
		} else {
			sum += weights[k] * v
		}
	}
	return sum
}

// poolViolators replaces values with the nearest sequence that never rises, by
// averaging adjacent runs that are out of order.
func poolViolators(values []float64, runs []int) {
	// The front of values is a stack of the runs' means; runs has their lengths.
	top := -1
	for _, mean := range values {
		length := 1
		for ; top >= 0 && values[top] < mean; top-- {
			share := float64(length) / float64(length+runs[top])
			mean, length = share*mean+(1-share)*values[top], length+runs[top]
		}
		top++
		values[top], runs[top] = mean, length
	}
	for end := len(values); top >= 0; top-- {
		for range runs[top] {
			end--
			values[end] = values[top]
		}
	}
}
