package ransac

import (
	"math"
	"slices"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/vision/fundamental/internal/epipolar"
)

// finest is the least threshold, in normalised units: well above rounding.
const finest = 1e-7

// load copies the matches in random order, with weights of mean one, and
// normalises them.
func (s *Search) load(pixels *epipolar.Matches) {
	n, m := pixels.Len(), &s.matches
	for _, rows := range [...]*[]int{&s.order, &s.rows, &s.others} {
		*rows = slices.Grow((*rows)[:0], n)
	}
	s.subset.Resize(n)
	s.cost.Reserve(n)
	for i := range n {
		s.order = append(s.order, i)
	}
	m.Gather(pixels, s.choose(s.order, n))

	total := 0.0
	vector.Resize(&s.mass, n)
	for i, w := range m.W {
		total += w
		s.mass[i] = total
	}
	kernel.Scale(s.mass, float64(n)/total, s.mass)
	kernel.Scale(m.W, float64(n)/total, m.W)
	scale1, scale2 := normalize(m.X1, m.Y1), normalize(m.X2, m.Y2)
	var unit float64
	s.metric, unit = epipolar.PixelMetric(scale1, scale2)
	s.threshold = min(max(s.Threshold*unit, finest), 1e6)
}

// normalize centres the points, scales their typical length to √2, and returns
// the scale. It goes by the medians of the first few, which a wild point cannot
// move, and draws such points in so that nothing overflows.
func normalize(x, y []float64) float64 {
	var buffer [31]float64
	few := buffer[:min(len(buffer), len(x))]
	median := func(v []float64) float64 {
		copy(few, v)
		slices.Sort(few)
		return few[len(few)/2]
	}
	cx, cy := median(x), median(y)
	for i := range few {
		few[i] = math.Hypot(x[i]-cx, y[i]-cy)
	}
	slices.Sort(few)
	scale := 1.0
	if k := slices.IndexFunc(few, func(d float64) bool { return d > 0 }); k >= 0 {
		scale = math.Sqrt2 / few[(k+len(few))/2]
	}
	const far = 1e4
	for i := range x {
		x[i], y[i] = (x[i]-cx)*scale, (y[i]-cy)*scale
		if !(math.Abs(x[i])+math.Abs(y[i]) < far) {
			sin, cos := math.Sincos(float64(i))
			x[i], y[i] = far*cos, far*sin
		}
	}
	return scale
}
