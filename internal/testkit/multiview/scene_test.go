package multiview

import (
	"math"
	"testing"
)

func TestDefaultSceneIsCritical(t *testing.T) {
	s := New(1, Config{Zoom: 0.2})
	if len(s.Points) != 50 || len(s.Cameras) != 7 || len(s.Observations) != 350 {
		t.Fatalf("%d points, %d cameras, %d observations", len(s.Points), len(s.Cameras), len(s.Observations))
	}
	for view, p := range s.Cameras {
		x, y, depth := Project(p, [3]float64{})
		if math.Hypot(x-Width/2, y-Height/2) > 1e-9 || math.Abs(depth-30) > 1e-12 {
			t.Errorf("view %d sees the centroid at (%v, %v), depth %v", view, x, y, depth)
		}
	}
	if e := s.FocalError(func(view int) float64 { return Intrinsics(s.Cameras[view])[0][0] }); e > 1e-12 {
		t.Errorf("focal error %v", e)
	}
}

func TestShapeError(t *testing.T) {
	truth := [][3]float64{{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}}
	for name, c := range map[string]struct {
		move func(x [3]float64) [3]float64
		want float64
	}{
		"similar":   {func(x [3]float64) [3]float64 { return [3]float64{5 - 3*x[1], 3 * x[0], 3*x[2] + 1} }, 0},
		"mirrored":  {func(x [3]float64) [3]float64 { return [3]float64{-x[0], x[1], x[2]} }, math.Sqrt(8.0 / 9)},
		"flattened": {func(x [3]float64) [3]float64 { return [3]float64{x[0], x[1], 0} }, math.Sqrt(1.0 / 3)},
	} {
		var estimate [][3]float64
		for _, x := range truth {
			estimate = append(estimate, c.move(x))
		}
		if got := ShapeError(estimate, truth); math.Abs(got-c.want) > 1e-12 {
			t.Errorf("%s: error %v, want %v", name, got, c.want)
		}
	}
}
