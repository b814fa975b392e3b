package selfcal

import (
	"cmp"
	"context"
	"slices"

	"github.com/proxystep/proxystep/internal/budget"
	"github.com/proxystep/proxystep/vision/selfcal/internal/bundle"
	"github.com/proxystep/proxystep/vision/selfcal/internal/geom"
	"github.com/proxystep/proxystep/vision/selfcal/internal/projective"
)

// A Reconstruction is a metric scene with its points.
type Reconstruction struct {
	Result

	// Points holds the points by number. Placed is false, and the point zero,
	// where fewer than two observations agree on it.
	Points [][3]float64
	Placed []bool

	// Outliers lists the observations that were left out, by rising index.
	Outliers []int

	// Projective holds the cameras that H upgrades, in pixels.
	Projective [][3][4]float64

	// ProjectiveError and ReprojectionError are the mean distance in pixels from
	// an observation, outliers apart, to the image of its point: before the
	// upgrade, and in the end.
	ProjectiveError, ReprojectionError float64
}

// Reconstruct builds a metric scene from the tracks of points through three or
// more views. Tracks may miss views, and a few may be wrong. Two views must
// share 8 points, and each further view must see 6 that earlier ones have fixed.
// Of the scene and its mirror image, it returns the one with the points in
// front of the cameras.
//
// Its time and memory are linear in the number of points. Unlike Calibrate, it
// allocates, and the result is the caller's to keep.
func (c *Calibrator) Reconstruct(observations []Observation) (Reconstruction, error) {
	return c.ReconstructContext(context.Background(), observations)
}

// ReconstructContext is [Calibrator.Reconstruct] that stops adjusting when ctx
// ends. It then completes the scene with linear fits alone, and says so in the
// status; if those are not enough, the error is that of ctx.
func (c *Calibrator) ReconstructContext(ctx context.Context, observations []Observation) (Reconstruction, error) {
	r, err := c.reconstruct(ctx, observations)
	if err != nil {
		// Without its adjustments a reconstruction may fail on good tracks.
		return Reconstruction{}, named(cmp.Or(ctx.Err(), err))
	}
	r.Status = budget.Status(ctx, r.Status)
	return r, nil
}

func (c *Calibrator) reconstruct(ctx context.Context, observations []Observation) (r Reconstruction, err error) {
	// An error below this share of the image's diagonal never marks an outlier.
	const tolerated = 0.005
	points, views, err := count(observations)
	if err != nil {
		return r, err
	}
	image := c.image
	if err := image.fit(observations); err != nil {
		return r, err
	}
	tracks, err := gather(observations, points, &image)
	if err != nil {
		return r, err
	}
	scene, noise, err := projective.Reconstruct(ctx, tracks, views, tolerated*image.diagonal)
	if err != nil {
		return r, err
	}
	r.ProjectiveError = image.unit * scene.MeanError()
	if scene, err = c.upgrade(ctx, &r, scene, noise, &image); err != nil {
		return r, err
	}

	similarity := geom.Identity()
	if err := c.decompose(scene.Cameras, &similarity, &image); err != nil {
		return r, err
	}
	if scene.Mirrored() {
		c.rescale(&similarity, -1)
	}
	scene.Reframe(&similarity)
	geom.Transform(r.H[:], &similarity)
	r.Cameras, r.ReprojectionError = slices.Clone(c.cameras), image.unit*scene.MeanError()
	r.collect(scene)
	return r, nil
}

// collect fills in the points, the outliers and the projective cameras.
func (r *Reconstruction) collect(scene *bundle.Scene) {
	r.Points, r.Placed = make([][3]float64, len(scene.Points)), make([]bool, len(scene.Points))
	for j, x := range scene.Points {
		geom.Scale(&x, 1/x[3])
		if r.Placed[j] = scene.Tracks[j].Placed() && geom.Finite(x); r.Placed[j] {
			r.Points[j] = geom.Vec3(x[:])
		}
		for _, seen := range scene.Tracks[j] {
			if !seen.Active || !r.Placed[j] {
				r.Outliers = append(r.Outliers, seen.Source)
			}
		}
	}
	slices.Sort(r.Outliers)
	inverse := geom.Inverse(&r.H)
	for _, camera := range r.Cameras {
		p := camera.Matrix()
		geom.Transform(p[:], &inverse)
		r.Projective = append(r.Projective, p)
	}
}
