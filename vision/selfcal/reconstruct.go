package selfcal

import (
	"context"
	"slices"
	"time"

	"github.com/proxystep/proxystep/internal/budget"
	"github.com/proxystep/proxystep/pgs"
	"github.com/proxystep/proxystep/vision/selfcal/internal/bundle"
	"github.com/proxystep/proxystep/vision/selfcal/internal/geom"
	"github.com/proxystep/proxystep/vision/selfcal/internal/incremental"
)

// Reconstruct builds a metric scene from the tracks of points through three or
// more views. Tracks may miss views, and a few may be wrong. Two views must
// share 8 points, and each further view must see 6 that earlier ones have fixed.
// Of the scene and its mirror image, it returns the one with the points in
// front of the cameras.
//
// Its time and memory are linear in the number of points, and in the length of a
// sequence. Unlike Calibrate, it allocates, and the result is the caller's to keep.
func (c *Calibrator) Reconstruct(observations []Observation) (Reconstruction, error) {
	return c.ReconstructContext(context.Background(), observations)
}

// ReconstructContext is [Calibrator.Reconstruct] that stops when ctx ends. It then
// returns the scene so far, unchecked, and says so in the status. That scene needs
// every view to have been placed, or three with Options.Partial. Before then the
// error wraps that of ctx, and says how far the work had come.
//
// If ctx has ended before the call, up to 500 observations still get a scene, from
// linear fits alone.
func (c *Calibrator) ReconstructContext(ctx context.Context, observations []Observation) (Reconstruction, error) {
	const small = 500
	j := &job{Calibrator: c, ctx: ctx, image: c.image}
	c.budget = budget.New(ctx, 0)
	if j.Status = pgs.Status(c.budget.Check()); c.ended() && len(observations) <= small {
		j.linear, c.budget = true, budget.Budget{}
	}
	if err := j.run(observations); err != nil {
		return Reconstruction{}, err
	}
	return j.Reconstruction, nil
}

// A job is a reconstruction under way.
type job struct {
	*Calibrator
	Reconstruction
	ctx      context.Context
	linear   bool // whether to adjust nothing
	image    imageFrame
	noise    float64 // the deviation of an image coordinate, by the projective fit
	baseline float64 // the score of that fit
}

// floor returns the error below which no observation is an outlier.
func (j *job) floor() float64 { return 0.005 * j.image.diagonal }

func (j *job) growth() incremental.Options {
	return incremental.Options{Floor: j.floor(), Partial: j.options.Partial, Linear: j.linear, Names: j.Views}
}

func (j *job) run(observations []Observation) error {
	began := time.Now()
	scene, err := j.read(observations)
	if err != nil {
		return named(err)
	} else if scene == nil {
		return j.unreached("the tracks were not yet sorted")
	}
	j.reserve(time.Since(began))

	views := len(j.Views)
	j.noise, err = incremental.Projective(scene, j.growth())
	if err == nil || j.ended() {
		if j.keep(scene.Compact()); len(j.Views) < 3 || len(j.Views) < views && !j.options.Partial {
			return j.unreached("%d of %d views were placed, and the metric upgrade was not reached", len(j.Views), views)
		}
		if scene, err = j.upgrade(scene); err == nil {
			err = j.finish(scene, len(observations))
		}
	}
	switch {
	case err != nil && (j.ended() || j.linear):
		// Without its adjustments a reconstruction may fail on good tracks.
		if j.linear {
			j.budget = budget.New(j.ctx, 0)
		}
		return j.unreached("%d of %d views were placed, but no metric upgrade was found yet", len(j.Views), views)
	case j.ended():
		j.Status = pgs.Status(j.budget.Check())
	}
	return named(err)
}

// reserve ends the budget early by the time that it will take to write out the
// scene. Reading the tracks took as many passes over them, so it is the measure.
func (j *job) reserve(reading time.Duration) {
	if deadline, ok := j.ctx.Deadline(); ok && !j.linear {
		j.budget = budget.New(j.ctx, max(time.Until(deadline)-reading, 1))
	}
}

// keep moves all views but some from j.Views to j.Omitted.
func (j *job) keep(indices []int) {
	views := j.Views[:0]
	for i, view := range j.Views {
		if len(views) < len(indices) && indices[len(views)] == i {
			views = append(views, view)
		} else {
			j.Omitted = append(j.Omitted, view)
		}
	}
	j.Views = slices.Clip(views)
}

// upgradeInHaste upgrades a scene whose budget has ended, by the quadric of a few
// cameras. That gets what is left of the context, or else one quantum of work.
func (j *job) upgradeInHaste(scene *bundle.Scene) (*bundle.Scene, error) {
	const few = 8
	ended := j.budget
	defer func() { j.budget = ended }()
	j.budget = budget.New(j.ctx, 0)
	cameras := make([]geom.Camera, min(len(scene.Cameras), few))
	for k := range cameras {
		cameras[k] = scene.Cameras[k*len(scene.Cameras)/len(cameras)]
	}
	if err := j.load(cameras, &imageFrame{unit: 1}); err != nil {
		return nil, err
	}
	h, fit, err := j.solver.Search()
	j.H, j.Misfit = geom.Mul(&j.solver.Frame, &h), fit.Misfit
	scene.Reframe(&j.H)
	return scene, err
}
