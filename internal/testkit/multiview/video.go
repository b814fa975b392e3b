package multiview

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"
)

// Video returns the frames of a camera of 900 px that travels past a row of points,
// 2 cm a frame, swaying and turning a little. A frame shows about so many points,
// each for some 150 frames, and misses one in twenty of them.
func Video(seed uint64, frames, inSight int, noise float64) (s Scene) {
	const focal, pace, sight = 900, 0.02, 3.0
	rng := rand.New(rand.NewPCG(seed, 0x71de0))
	for i := range frames {
		t := float64(i) / 60
		center := r3.Vec{X: pace * float64(i), Y: 0.3 * math.Sin(1.3*t), Z: 0.3 * math.Sin(0.7*t)}
		z := r3.Unit(r3.Vec{X: 0.25 * math.Sin(t), Y: 0.15 * math.Sin(1.7*t), Z: 1})
		x := r3.Unit(r3.Cross(r3.Vec{Y: 1}, z))
		s.addCamera(focal, [3]r3.Vec{x, r3.Cross(z, x), z}, center)
	}
	for left := 0.2 - sight; left < pace*float64(frames)-0.2; left += sight / float64(inSight) {
		point := [3]float64{left + sight/2, 3*rng.Float64() - 1.5, 4 + 4*rng.Float64()}
		for view := max(int(left/pace), 0); view < min(int((left+sight)/pace), frames); view++ {
			if rng.IntN(20) > 0 {
				s.Observations = append(s.Observations, Observation{Point: len(s.Points), View: view})
			}
		}
		s.Points = append(s.Points, point)
	}
	s.Observe(seed, noise)
	return s
}
