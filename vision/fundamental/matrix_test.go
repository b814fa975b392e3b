package fundamental

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/internal/testkit/twoview"
)

func TestErrorsOfRectifiedPair(t *testing.T) {
	f := Matrix{1: {2: -2}, 2: {1: 2}}
	p1, p2 := [][2]float64{{5, 1}, {0, 0}, {9, 3}}, [][2]float64{{8, 2}, {0, 50}, {2, -4}}
	got := f.Errors(p1, p2, []int{0, 2}) // the rows differ by 1 and 7
	near(t, "epipolar", got.Epipolar, 5, 1e-15)
	near(t, "Sampson", got.Sampson, 5/math.Sqrt2, 1e-15)
	near(t, "reprojection", got.Reprojection, 5/math.Sqrt2, 1e-15)
	if e1, e2 := f.Epipoles(); e1 != [3]float64{1} || e2 != e1 {
		t.Errorf("epipoles are %v and %v", e1, e2)
	}
}

func TestForwardMotion(t *testing.T) {
	f := estimate(t, Options{}, twoview.Scene{Matches: 30, Motion: twoview.Forward}.Simulate(newRand())).F
	e1, e2 := f.Epipoles()
	for _, e := range [][3]float64{e1, e2} {
		near(t, "x", e[0]/e[2], twoview.Width/2, 1e-9)
		near(t, "y", e[1]/e[2], twoview.Height/2, 1e-9)
	}

	// Here the corrected points share a line through the origin, and the squared
	// error is the lesser eigenvalue of p₁p₁ᵀ + p₂p₂ᵀ.
	f = Matrix{{1: -1}, {0: 1}}
	for _, c := range []struct {
		p1, p2 [2]float64
		want   float64
	}{{want: 0}, {p1: [2]float64{3, 0}, want: 0}, {[2]float64{3, 4}, [2]float64{3, -4}, math.Sqrt(18)}, {[2]float64{3, 0}, [2]float64{0, 2}, 2}, {[2]float64{2, 0}, [2]float64{0, 2}, 2}} {
		near(t, "reprojection error", f.ReprojectionError(c.p1, c.p2), c.want, 1e-6)
		if x := f.Triangulate(c.p1, c.p2); !vector.Finite(floats.Sum(x[:])) {
			t.Errorf("%+v: the point is %v", c, x)
		}
	}
}

// slowReprojection tries every pair of epipolar lines, and then every pair near
// the best. Each line in image 1 joins the epipole to a point on a great circle.
func slowReprojection(f Matrix, p1, p2 [2]float64) float64 {
	squared := func(l [3]float64, p [2]float64) float64 {
		return math.Pow(l[0]*p[0]+l[1]*p[1]+l[2], 2) / (l[0]*l[0] + l[1]*l[1])
	}
	e, _ := f.Epipoles()
	best, middle := math.Inf(1), 0.0
	for width := math.Pi; width > 1e-9; width /= 100 {
		for k, from := 0, middle-width; k < 2000; k++ {
			angle := from + width*float64(k)/1000
			x, y := p1[0]+2000*math.Cos(angle), p1[1]+2000*math.Sin(angle)
			line := [3]float64{e[1] - e[2]*y, e[2]*x - e[0], e[0]*y - e[1]*x}
			if d := squared(line, p1) + squared(f.Line([2]float64{x, y}), p2); d < best {
				best, middle = d, angle
			}
		}
	}
	return math.Sqrt(best)
}

// reprojected sums the squared distances from a match to the images of a point.
func reprojected(f Matrix, point []float64, p1, p2 [2]float64) (squares float64) {
	c1, c2 := f.Cameras()
	for view, c := range [][3][4]float64{c1, c2} {
		for axis, seen := range [][2]float64{p1, p2}[view] {
			squares += math.Pow(floats.Dot(c[axis][:], point)/floats.Dot(c[2][:], point)-seen, 2)
		}
	}
	return squares
}

func TestTriangulationIsOptimal(t *testing.T) {
	rng := newRand()
	for k := range 4 * repeats(8) {
		p := twoview.Scene{Matches: 12, Motion: motions[k%4], Noise: 2, Outliers: 0.5}.Simulate(rng)
		f := estimate(t, Options{}, *p.Exact).F
		for i := range p.P1 {
			want, point := slowReprojection(f, p.P1[i], p.P2[i]), f.Triangulate(p.P1[i], p.P2[i])
			near(t, "reprojection error", f.ReprojectionError(p.P1[i], p.P2[i]), want, 1e-6)
			near(t, "error of the point", math.Sqrt(reprojected(f, point[:], p.P1[i], p.P2[i])), want, 1e-5)
			if p.Inlier[i] {
				near(t, "Sampson error", f.SampsonError(p.P1[i], p.P2[i]), want, 0.02)
			}
		}
		e1, e2 := f.Epipoles()
		var null1, null2 mat.VecDense
		null1.MulVec(dense(f), mat.NewVecDense(3, e1[:]))
		null2.MulVec(dense(f).T(), mat.NewVecDense(3, e2[:]))
		if !(null1.Norm(2)+null2.Norm(2) < 1e-14) {
			t.Errorf("%v and %v are not the epipoles of %v", e1, e2, f)
		}
	}
}
