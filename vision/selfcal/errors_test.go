package selfcal

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/proxystep/proxystep/internal/testkit/multiview"
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/pgs"
)

func TestBadOptions(t *testing.T) {
	for _, o := range []Options{
		{Method: -1}, {Method: 4}, {Width: 640}, {Width: -640, Height: -480}, {Width: math.Inf(1), Height: 1},
		{Principal: &[2]float64{0, math.NaN()}}, {Lambda: -1}, {Lambda: math.NaN()}, {Focal: -1}, {Focal: math.Inf(1)},
	} {
		if _, err := New(o); !errors.Is(err, pgs.ErrOption) {
			t.Errorf("%+v: error %v", o, err)
		}
	}
}

// A spoiler breaks a good scene so as to cause an error that holds a phrase.
type spoiler struct {
	want   error
	phrase string
	spoil  func(s *multiview.Scene)
}

// check runs every method on the spoiled scene, and then on a good one.
func (c spoiler) check(t *testing.T, run func(*Calibrator, multiview.Scene) error) {
	t.Helper()
	config := multiview.Config{Views: 6, Points: 40, Distance: 6, Focal: 1000, Arc: 2, CameraNoise: 0.1}
	s := multiview.New(1, config)
	c.spoil(&s)
	for _, m := range methods[:min(seeds(4), 4)] {
		calibrator := simulated(t, m)
		if err := run(calibrator, s); !errors.Is(err, c.want) || !strings.Contains(err.Error(), c.phrase) {
			t.Errorf("%v: error %v, want %v with %q", m, err, c.want, c.phrase)
		}
		mustCalibrate(t, calibrator, multiview.New(1, config).Cameras)
	}
}

func fromCameras(c *Calibrator, s multiview.Scene) error {
	_, err := c.Calibrate(multiview.Disguise(1, s.Cameras, 100))
	return err
}

func fromTracks(c *Calibrator, s multiview.Scene) error {
	_, err := c.Reconstruct(multiview.Tracks[Observation](s))
	return err
}

// rotateOnly puts every camera at the origin, and the points in front of them.
func rotateOnly(s *multiview.Scene) {
	for i := range s.Cameras {
		s.Cameras[i][0][3], s.Cameras[i][1][3], s.Cameras[i][2][3] = 0, 0, 0
	}
	for j := range s.Points {
		s.Points[j][0], s.Points[j][1] = s.Points[j][0]-6, s.Points[j][1]-6
	}
}

func TestBadCameras(t *testing.T) {
	type scene = multiview.Scene
	for _, c := range []spoiler{
		{ErrTooFew, "there are 0", func(s *scene) { s.Cameras = nil }},
		{ErrTooFew, "there are 2", func(s *scene) { s.Cameras = s.Cameras[:2] }},
		{linalg.ErrNotFinite, "camera 3", func(s *scene) { s.Cameras[3][1][2] = math.NaN() }},
		{ErrRankDeficient, "camera 1", func(s *scene) { s.Cameras[1] = [3][4]float64{} }},
		{ErrRankDeficient, "camera 2", func(s *scene) { s.Cameras[2][2] = [4]float64{} }},
		{ErrRankDeficient, "camera 4", func(s *scene) { s.Cameras[4][1] = s.Cameras[4][0] }},
		{ErrAmbiguous, "one centre", rotateOnly},
		{ErrAmbiguous, "one centre", func(s *scene) { s.Cameras = slices.Repeat(s.Cameras[:1], 4) }},
		// Lorentz transformations in place of rotations keep diag(1, 1, -1, 0).
		{ErrNotSemidefinite, "", func(s *scene) {
			for i := range s.Cameras {
				x := float64(i)
				sin, cos := math.Sincos(2 * x)
				sinh, cosh := math.Sinh(0.1*x), math.Cosh(0.1*x)
				pose := [3][4]float64{{cosh * cos, cosh * sin, sinh, x}, {-sin, cos, 0, x * x / 4}, {sinh * cos, sinh * sin, cosh, 5 - x}}
				for j, z := range pose[2] {
					s.Cameras[i][0][j], s.Cameras[i][1][j], s.Cameras[i][2][j] = 900*pose[0][j]+640*z, 900*pose[1][j]+480*z, z
				}
			}
		}},
	} {
		c.check(t, fromCameras)
	}
}

func TestBadTracks(t *testing.T) {
	type scene = multiview.Scene
	drop := func(unseen func(o multiview.Observation) bool) func(*scene) {
		return func(s *scene) { s.Observations = slices.DeleteFunc(s.Observations, unseen) }
	}
	flatten := func(noise float64) func(*scene) {
		return func(s *scene) {
			for j := range s.Points {
				s.Points[j][0] = -s.Points[j][1]
			}
			s.Observe(1, noise)
		}
	}
	type o = multiview.Observation
	for _, c := range []spoiler{
		{ErrTooFew, "0 views", drop(func(o) bool { return true })},
		{ErrTooFew, "2 views", drop(func(o o) bool { return o.View > 1 })},
		{ErrDisconnected, "view 0 has no", drop(func(o o) bool { return o.View == 0 })},
		{ErrDisconnected, "view 6 has no", func(s *scene) { s.Observations[0].View = math.MaxInt }},
		{ErrDisconnected, "sees 0", drop(func(o o) bool { return o.View < 3 != (o.Point < 20) })},
		{ErrDisconnected, "view 5 sees 5", drop(func(o o) bool { return o.View == 5 && o.Point >= 5 })},
		{ErrDisconnected, "no two views", drop(func(o o) bool { return o.Point >= 7 })},
		{ErrDisconnected, "view 4", func(s *scene) {
			for j := range 20 { // the view's points are misnumbered
				s.Observations[6*j+4].Point, s.Observations[6*(39-j*7%20)+4].Point = 39-j*7%20, j
			}
		}},
		{ErrDegenerate, "parallax", flatten(0)},
		{ErrDegenerate, "parallax", flatten(1)},
		{ErrDegenerate, "parallax", func(s *scene) { rotateOnly(s); s.Observe(1, 0.5) }},
		{linalg.ErrNotFinite, "observation 9", func(s *scene) { s.Observations[9].Y = math.Inf(-1) }},
		{ErrObservation, "start at 0", func(s *scene) { s.Observations[9].Point = -1 }},
		{ErrObservation, "gaps", func(s *scene) { s.Observations[9].Point = math.MaxInt }},
		{ErrObservation, "twice", func(s *scene) { s.Observations = append(s.Observations, s.Observations[9]) }},
	} {
		c.check(t, fromTracks)
	}
}

func TestTranslationIsAmbiguous(t *testing.T) {
	for seed := range seeds(6) {
		config := multiview.Config{Translate: true, Distance: 6, Focal: 1000, Arc: 0.8, Wander: 0.1, Zoom: 0.2 * float64(seed%2)}
		config.ImageNoise = 0.5 * float64(seed%3)
		s := multiview.New(seed, config)
		rounded := multiview.Disguise(seed, s.Cameras, 10)
		for i := range rounded {
			for k := range 12 {
				rounded[i][k/4][k%4] = float64(float32(rounded[i][k/4][k%4]))
			}
		}
		for _, m := range methods {
			c := simulated(t, m)
			for k, err := range []error{fromCameras(c, s), fromCameras(c, multiview.Scene{Cameras: rounded}), fromTracks(c, s)} {
				if !errors.Is(err, ErrAmbiguous) {
					t.Errorf("%v, seed %d, input %d: error %v", m, seed, k, err)
				}
			}
		}
	}
}

// Whatever comes in, what comes out is an error or real cameras.
func TestNonsenseGivesNoNaN(t *testing.T) {
	for seed := range seeds(400) {
		rng := rand.New(rand.NewPCG(seed, 2))
		draw := func() float64 { return []float64{rng.NormFloat64(), float64(rng.IntN(3)), 500 * rng.Float64()}[seed%3] }
		cameras := make([][3][4]float64, 3+rng.IntN(4))
		for k := range 12 * len(cameras) {
			cameras[k/12][k/4%3][k%4] = draw()
		}
		c := simulated(t, methods[seed%4])
		if r, err := c.Calibrate(cameras); err == nil {
			checkResult(t, r, cameras)
		}
		if seed%10 == 0 {
			var observations []Observation
			for k := range 4 * (8 + rng.IntN(8)) {
				observations = append(observations, Observation{k / 4, k % 4, draw(), draw()})
			}
			lens := Options{Partial: true, Strict: true, OneCamera: seed%20 == 0, Radial: seed%40 < 20, Focal: float64(seed % 70 / 60 * 500)}
			for _, c := range []*Calibrator{c, sized(t, lens)} {
				if r, err := c.Reconstruct(observations); err == nil {
					checkResult(t, r.Result, r.Projective)
				}
			}
		}
	}
}
