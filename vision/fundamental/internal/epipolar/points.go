package epipolar

import "math"

// Split copies the coordinates of the points p to the columns x and y.
func Split(x, y []float64, p [][2]float64) {
	whole := len(p) &^ 7
	for lo := 0; lo < whole; lo += Piece {
		hi := piece(lo, whole)
		split(x[lo:hi], y[lo:hi], p[lo:hi])
	}
	splitGo(x[whole:], y[whole:], p[whole:])
}

func splitGo(x, y []float64, p [][2]float64) {
	for i := range p {
		x[i], y[i] = p[i][0], p[i][1]
	}
}

// Center moves the origin of the points (x, y) to (cx, cy), and returns the sum
// of their distances from it, weighted by w.
func Center(x, y, w []float64, cx, cy float64) (sum float64) {
	for lo := 0; lo < len(w); lo += Piece {
		hi := piece(lo, len(w))
		sum += center(x[lo:hi], y[lo:hi], w[lo:hi], cx, cy)
	}
	return sum
}

func centerGo(x, y, w []float64, cx, cy float64) (sum float64) {
	for i := range w {
		x[i] -= cx
		y[i] -= cy
		sum += w[i] * math.Sqrt(x[i]*x[i]+y[i]*y[i])
	}
	return sum
}

// Overlap returns the weight of the matches that lie near the match (p1, p2) in
// the first image, in the second, and in both. A point at distance d counts for
// 1 - (d/radius)², if that is positive, but fades to nothing within about a
// thirtieth of the radius, so that copies of a point are not its neighbours.
func (m *Matches) Overlap(p1, p2 [3]float64, radius float64) (first, second, both float64) {
	const steepness = 1000
	probe := [7]float64{p1[0], p1[1], p2[0], p2[1], 1 / (radius * radius), steepness, 1}
	for lo := 0; lo < m.Len(); lo += Piece {
		hi := piece(lo, m.Len())
		a, b, c := overlap(m.X1[lo:hi], m.Y1[lo:hi], m.X2[lo:hi], m.Y2[lo:hi], m.W[lo:hi], &probe)
		first, second, both = first+a, second+b, both+c
	}
	return first, second, both
}

func overlapGo(x1, y1, x2, y2, w []float64, probe *[7]float64) (first, second, both float64) {
	precision, steepness := probe[4], probe[5]
	nearness := func(dx, dy float64) float64 {
		u := (dx*dx + dy*dy) * precision
		if u >= 1 {
			return 0
		}
		return min(1-u, steepness*u)
	}
	for i := range w {
		a, b := nearness(x1[i]-probe[0], y1[i]-probe[1]), nearness(x2[i]-probe[2], y2[i]-probe[3])
		first += w[i] * a
		second += w[i] * b
		both += w[i] * a * b
	}
	return first, second, both
}
