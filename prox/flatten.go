package prox

import "math"

// A flattener is the proximal operator of weight·Σ|x[i+1] − x[i]|. It has two
// methods: one that is quick unless x is smooth, and one that is linear always.
//
// Both work with the running sum of z − x, the tension. That stays within ±weight,
// is at the bound with the sign of each jump of z, and ends at zero.
type flattener struct {
	inverses []float64 // 1, 1/2, 1/3, …
	levels   []float64 // the answer, and room to write past it
	knots    []knot
	ranges   []interval
}

// A knot is where a piecewise linear function gains slope·z − offset, with a slope
// that may be negative.
type knot struct{ at, slope, offset float64 }

type interval struct{ low, high float64 }

func newFlattener(n int) flattener {
	inverses := make([]float64, n)
	for k := range inverses {
		inverses[k] = 1 / float64(k+1)
	}
	return flattener{inverses, make([]float64, n+4), make([]knot, 2*n), make([]interval, n)}
}

// looks is how many entries the search for pieces may read for each that it
// settles. Beyond that the dynamic programme is quicker.
const looks = 6

// flatten sets dst, which may be x.
func (f *flattener) flatten(dst, x []float64, weight float64) {
	settled, tension := f.search(x, weight)
	if settled < len(x) {
		f.programme(dst[settled:], x[settled:], weight, tension)
	}
	copy(dst, f.levels[:settled])
}

// search finds one constant piece after another, as in Laurent Condat's method,
// until it has read too far ahead too often. It returns how many levels it has
// set, and the tension after them.
func (f *flattener) search(x []float64, weight float64) (settled int, tension float64) {
	levels, i := f.levels, 0
	for reads := 0; i < len(x) && reads <= len(x)+looks*i; {
		// Small weights leave many pieces of one entry.
		if i+1 < len(x) && math.Abs(x[i+1]-(x[i]-tension)) > 3*weight {
			after := math.Copysign(weight, x[i+1]-x[i])
			levels[i], tension = x[i]+(after-tension), after
			i++
			continue
		}
		level, length, read, after := piece(x[i:], f.inverses, weight, tension)
		// Four at once spare most short pieces a mispredicted branch.
		for k := i; k < i+length; k += 4 {
			four := levels[k : k+4]
			four[0], four[1], four[2], four[3] = level, level, level, level
		}
		i, tension, reads = i+length, after, reads+read
	}
	return i, tension
}

// piece returns the level and length of the first piece, given the tension before
// it, with the number of entries read and the tension after it.
//
// Each entry bounds the level from both sides. Once an entry's bounds miss the
// range left by those before, the piece ends at the entry that set the nearer end
// of that range.
func piece(x, inverses []float64, weight, tension float64) (level float64, length, read int, after float64) {
	// Lower bounds are negated. Then all are minima, and only the end is a branch.
	sum, highAt, lowAt := x[0]-tension, 0, 0
	high, low := weight+sum, weight-sum
	inverses = inverses[:len(x)]
	for k := 1; k < len(x); k++ {
		sum += x[k]
		upper, lower := (weight+sum)*inverses[k], (weight-sum)*inverses[k]
		if k == len(x)-1 {
			upper, lower = sum*inverses[k], -sum*inverses[k]
		}
		if up := negative(high + lower); up|negative(low+upper) != 0 {
			return [2]float64{0 - low, high}[up&1], lowAt + (highAt-lowAt)&up + 1, k, [2]float64{-weight, weight}[up&1]
		}
		highAt, lowAt = max(highAt, k&^negative(high-upper)), max(lowAt, k&^negative(low-lower))
		high, low = min(high, upper), min(low, lower)
	}
	return sum / float64(len(x)), len(x), len(x), 0
}

// negative returns −1 if the sign bit of v is set, and otherwise 0.
func negative(v float64) int { return int(int64(math.Float64bits(v)) >> 63) }

// programme is Nicholas Johnson's dynamic programme, from the given tension.
//
// Let f(z) be the least cost of the entries up to i, given that entry i is z.
// Its derivative rises and is piecewise linear. Entry i equals the next one
// while |f′| ≤ weight there, and otherwise stops at the end of that range. The
// next f′ is this one, clipped to ±weight, plus z − x[i+1]. Each entry adds
// two knots and a knot is removed once, so the work is linear.
func (f *flattener) programme(dst, x []float64, weight, tension float64) {
	n := len(x)
	knots, first, end := f.knots, n, n
	// rise drops the knots below the root of the function whose leftmost piece
	// is z − offset, and returns the knot at that root.
	rise := func(offset float64) knot {
		slope := 1.0
		for ; first < end && slope*knots[first].at < offset; first++ {
			slope += knots[first].slope
			offset += knots[first].offset
		}
		return knot{offset / slope, slope, offset}
	}

	left, right := tension, tension // f′ beyond its knots, before an entry is added
	for i, v := range x[:n-1] {
		low := rise(v - (weight + left))
		slope, offset := 1.0, v+(weight-right)
		for ; first < end && slope*knots[end-1].at > offset; end-- {
			slope -= knots[end-1].slope
			offset -= knots[end-1].offset
		}
		high := knot{offset / slope, -slope, -offset}
		first, end, left, right = first-1, end+1, -weight, weight
		knots[first], knots[end-1], f.ranges[i] = low, high, interval{low.at, high.at}
	}

	z := rise(x[n-1] - left).at
	dst[n-1] = z
	for i := n - 2; i >= 0; i-- {
		if r := f.ranges[i]; z < r.low {
			z = r.low
		} else if z > r.high {
			z = r.high
		}
		dst[i] = z
	}
}
