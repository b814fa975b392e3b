package bundle

import (
	"cmp"
	"slices"

	"github.com/proxystep/proxystep/vision/selfcal/internal/geom"
)

// The methods here need a metric scene.

// facing returns the principal plane of each camera, with the sign that makes it
// positive in front.
func (s *Scene) facing() []geom.Vec4 {
	planes := make([]geom.Vec4, len(s.Cameras))
	for view := range planes {
		planes[view] = s.Cameras[view][2]
		geom.Scale(&planes[view], float64(cmp.Compare(geom.Center(&s.Cameras[view])[3], 0)))
	}
	return planes
}

func behind(plane, x *geom.Vec4) bool { return geom.Dot(plane, x)*x[3] < 0 }

// Sides reports whether most sightings lie behind their cameras, and whether a view
// has most of its points on the other side from those of another view. It
// does so whether or not the budget has ended.
func (s *Scene) Sides() (mirrored, split bool) {
	planes, balance, total := s.facing(), make([]int, len(s.Cameras)), 0
	for j, track := range s.Tracks {
		for i := range track {
			if view := track[i].View; track[i].Active && behind(&planes[view], &s.Points[j]) {
				balance[view]--
			} else if track[i].Active {
				balance[view]++
			}
		}
		s.Budget.Spend(8 * len(track))
	}
	for _, b := range balance {
		total += b
	}
	return total < 0, slices.Min(balance) < 0 && slices.Max(balance) > 0
}

// DropBehind switches off the points that lie on the wrong side of a camera: the
// side that most do not.
func (s *Scene) DropBehind() {
	mirrored, _ := s.Sides()
	planes := s.facing()
	for j, track := range s.All(8) {
		if slices.ContainsFunc(track, func(seen Sighting) bool {
			return seen.Active && behind(&planes[seen.View], &s.Points[j]) != mirrored
		}) {
			track.Drop()
		}
	}
}
