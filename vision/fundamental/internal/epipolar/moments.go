package epipolar

// Moments sets dst to the sum of w (p2 p2') ⊗ (p1 p1') over the matches, so that
// f' dst f is the weighted sum of the squared algebraic errors (p2' F p1)².
func (m *Matches) Moments(dst *[9][9]float64) {
	var sums, part [36]float64 // the distinct entries: six of p2 p2' times six of p1 p1'
	for lo := 0; lo < m.Len(); lo += Piece {
		hi := piece(lo, m.Len())
		moments(&part, m.X1[lo:hi], m.Y1[lo:hi], m.X2[lo:hi], m.Y2[lo:hi], m.W[lo:hi])
		accumulate(sums[:], part[:], lo)
	}
	for i, row := range [3][3]int{{0, 1, 2}, {1, 3, 4}, {2, 4, 5}} {
		for j, term := range row {
			s := (*[6]float64)(sums[6*term:])
			top, middle, bottom := dst[3*i][3*j:], dst[3*i+1][3*j:], dst[3*i+2][3*j:]
			top[2], top[1], top[0] = s[2], s[1], s[0]
			middle[2], middle[1], middle[0] = s[4], s[3], s[1]
			bottom[2], bottom[1], bottom[0] = s[5], s[4], s[2]
		}
	}
}

func momentsGo(dst *[36]float64, x1, y1, x2, y2, w []float64) {
	*dst = [36]float64{}
	for i, weight := range w {
		x, y, wx, wy := x1[i], y1[i], weight*x2[i], weight*y2[i]
		xx, xy, yy := x*x, x*y, y*y
		for row, factor := range [6]float64{wx * x2[i], wx * y2[i], wx, wy * y2[i], wy, weight} {
			s := (*[6]float64)(dst[6*row:])
			s[0] += factor * xx
			s[1] += factor * xy
			s[2] += factor * x
			s[3] += factor * yy
			s[4] += factor * y
			s[5] += factor
		}
	}
}

// Cross sets dst to the sum of w p2 p1' over the matches, with the weights w in
// place of their own.
func (m *Matches) Cross(dst *[9]float64, w []float64) {
	var part [9]float64
	*dst = part
	for lo := 0; lo < len(w); lo += Piece {
		hi := piece(lo, len(w))
		cross(&part, m.X1[lo:hi], m.Y1[lo:hi], m.X2[lo:hi], m.Y2[lo:hi], w[lo:hi])
		accumulate(dst[:], part[:], lo)
	}
}

// accumulate adds to the sums those of the piece that starts at lo.
func accumulate(sums, part []float64, lo int) {
	if lo == 0 {
		copy(sums, part)
		return
	}
	for k, v := range part {
		sums[k] += v
	}
}

func crossGo(dst *[9]float64, x1, y1, x2, y2, w []float64) {
	*dst = [9]float64{}
	for i, weight := range w {
		for row, factor := range [3]float64{weight * x2[i], weight * y2[i], weight} {
			dst[3*row] += factor * x1[i]
			dst[3*row+1] += factor * y1[i]
			dst[3*row+2] += factor
		}
	}
}
