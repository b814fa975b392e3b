package multiview

import (
	"cmp"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"
)

// Config describes a scene. The zero value is the simulation of Bai and Bartoli
// without noise: 50 points in a ball 3 m across, and 7 cameras on a circle 30 m
// away that all look at the points' centroid, which is a critical motion.
type Config struct {
	Points, Views int
	Distance      float64 // from the centroid to the cameras, m
	Arc           float64 // the angle that the cameras span, radians; 0 is the full circle
	Focal         float64 // the mean focal length, px; 0 is 8000
	Zoom          float64 // focal lengths vary uniformly by this share of Focal, either way
	Wander        float64 // cameras leave the circle by this share of Distance (a deviation)
	CameraNoise   float64 // the deviation of each camera's aim, radians about each axis
	ImageNoise    float64 // the deviation of each image coordinate, px
	Translate     bool    // every camera takes the first one's orientation
	Window        int     // if not 0, a point is seen by only this many successive views
	BadTracks     int     // the first so many tracks jump to a random place in about half their views
}

// Width and Height are the size of every image, px. The principal point is the
// centre. Observations are not clipped to the image.
const Width, Height = 1280, 960

// Observation is the image of a point in a view.
type Observation struct {
	Point, View int
	X, Y        float64
}

// Tracks returns the observations of s as another type with the same fields,
// such as selfcal.Observation.
func Tracks[T ~struct {
	Point, View int
	X, Y        float64
}](s Scene) []T {
	tracks := make([]T, len(s.Observations))
	for k, o := range s.Observations {
		tracks[k] = T(o)
	}
	return tracks
}

// Scene is a simulated scene and its images.
type Scene struct {
	Points       [][3]float64
	Cameras      [][3][4]float64
	Focals       []float64
	Observations []Observation
}

// New returns the scene for a seed.
func New(seed uint64, c Config) Scene {
	c.Points, c.Views = cmp.Or(c.Points, 50), cmp.Or(c.Views, 7)
	c.Distance, c.Focal, c.Arc = cmp.Or(c.Distance, 30), cmp.Or(c.Focal, 8000), cmp.Or(c.Arc, 2*math.Pi)
	rng := rand.New(rand.NewPCG(seed, 0x5e1fca1))
	s := Scene{Points: ball(rng, c.Points)}
	s.addCameras(rng, c)
	s.observe(rng, c)
	return s
}

// ball returns n points of a ball of radius 1.5, moved to have their centroid
// at the origin.
func ball(rng *rand.Rand, n int) [][3]float64 {
	points := make([][3]float64, n)
	var centroid r3.Vec
	for j := range points {
		x := r3.Scale(1.5*math.Cbrt(rng.Float64()), r3.Unit(gaussian(rng)))
		points[j] = [3]float64{x.X, x.Y, x.Z}
		centroid = r3.Add(centroid, r3.Scale(1/float64(n), x))
	}
	for j, x := range points {
		points[j] = [3]float64{x[0] - centroid.X, x[1] - centroid.Y, x[2] - centroid.Z}
	}
	return points
}

func gaussian(rng *rand.Rand) r3.Vec {
	return r3.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64(), Z: rng.NormFloat64()}
}

func (s *Scene) addCameras(rng *rand.Rand, c Config) {
	var axes [3]r3.Vec
	for i := range c.Views {
		sin, cos := math.Sincos(c.Arc * float64(i) / float64(c.Views))
		center := r3.Scale(c.Distance, r3.Add(r3.Vec{X: cos, Y: sin}, r3.Scale(c.Wander, gaussian(rng))))
		turn := gaussian(rng)
		if i == 0 || !c.Translate {
			axes[2] = r3.Unit(r3.Scale(-1, center))
			axes[0] = r3.Unit(r3.Cross(axes[2], r3.Vec{Z: 1}))
			axes[1] = r3.Cross(axes[2], axes[0])
			for k := range axes {
				axes[k] = r3.Rotate(axes[k], c.CameraNoise*r3.Norm(turn), turn)
			}
		}
		f := c.Focal * (1 + c.Zoom*(2*rng.Float64()-1))
		s.addCamera(f, axes, center)
	}
}

func (s *Scene) addCamera(f float64, axes [3]r3.Vec, center r3.Vec) {
	var p [3][4]float64
	for k, row := range [3]r3.Vec{
		r3.Add(r3.Scale(f, axes[0]), r3.Scale(Width/2, axes[2])),
		r3.Add(r3.Scale(f, axes[1]), r3.Scale(Height/2, axes[2])),
		axes[2],
	} {
		p[k] = [4]float64{row.X, row.Y, row.Z, -r3.Dot(row, center)}
	}
	s.Cameras, s.Focals = append(s.Cameras, p), append(s.Focals, f)
}

func (s *Scene) observe(rng *rand.Rand, c Config) {
	for j, point := range s.Points {
		from, to := 0, c.Views
		if c.Window > 0 {
			// Windows overhang the ends, so that the end views see their share.
			from = rng.IntN(c.Views+c.Window-3) - c.Window + 2
			from, to = max(from, 0), min(from+c.Window, c.Views)
		}
		for view := from; view < to; view++ {
			x, y, _ := Project(s.Cameras[view], point)
			x, y = x+c.ImageNoise*rng.NormFloat64(), y+c.ImageNoise*rng.NormFloat64()
			if j < c.BadTracks && (view+j)%2 == 0 {
				x, y = Width*rng.Float64(), Height*rng.Float64()
			}
			s.Observations = append(s.Observations, Observation{j, view, x, y})
		}
	}
}

// Project returns the image of a point, and the third entry of PX, which is the
// depth if P = K[R | t].
func Project(p [3][4]float64, point [3]float64) (x, y, depth float64) {
	var image [3]float64
	for k, row := range p {
		image[k] = row[0]*point[0] + row[1]*point[1] + row[2]*point[2] + row[3]
	}
	return image[0] / image[2], image[1] / image[2], image[2]
}

// Observe takes the same observations anew, with the given noise, after a change
// to the points or the cameras.
func (s *Scene) Observe(seed uint64, noise float64) {
	rng := rand.New(rand.NewPCG(seed, 0x0b5e))
	for k, o := range s.Observations {
		x, y, _ := Project(s.Cameras[o.View], s.Points[o.Point])
		s.Observations[k].X, s.Observations[k].Y = x+noise*rng.NormFloat64(), y+noise*rng.NormFloat64()
	}
}
