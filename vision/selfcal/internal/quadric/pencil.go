package quadric

import "github.com/proxystep/proxystep/vision/selfcal/internal/geom"

// combine returns x + t·y.
func combine(x *packed, t float64, y *packed) (sum packed) {
	for k := range sum {
		sum[k] = x[k] + t*y[k]
	}
	return sum
}

// singular appends to dst the singular members of the pencil of x and y: those
// of the form x + t·y, and then y + t·x, with |t| ≤ 1.
func singular(dst []packed, x, y *packed) []packed {
	det := func(q packed) float64 {
		m := q.matrix()
		return geom.Det(&m)
	}
	// det(X + tY) is a quartic, which five values determine.
	c0, c4 := det(*x), det(*y)
	plus, minus, two := det(combine(x, 1, y)), det(combine(x, -1, y)), det(combine(x, 2, y))
	c2, odd := (plus+minus)/2-c0-c4, (plus-minus)/2
	c3 := ((two-c0-4*c2-16*c4)/2 - odd) / 3
	for _, p := range [2]geom.Quartic{{c0, odd - c3, c2, c3, c4}, {c4, c3, c2, odd - c3, c0}} {
		roots, n := p.Roots()
		for _, t := range roots[:n] {
			dst = append(dst, combine(x, t, y))
		}
		x, y = y, x
	}
	return dst
}
