package selfcal

import (
	"cmp"
	"fmt"
	"math"

	"github.com/proxystep/proxystep/vision/selfcal/internal/bundle"
	"github.com/proxystep/proxystep/vision/selfcal/internal/geom"
	"github.com/proxystep/proxystep/vision/selfcal/internal/incremental"
)

// lens returns the model of rigid cameras that the options ask for.
func (j *job) lens() bundle.Lens {
	o := &j.options
	return bundle.Lens{Shared: o.OneCamera || o.Focal != 0, Known: o.Focal / j.image.unit, Radial: o.Radial}
}

// upgradeRigidly is the end of upgrade for the options that ask for such a model.
func (j *job) upgradeRigidly(start *bundle.Scene) (*bundle.Scene, error) {
	lens := j.lens()
	f := j.mend(j.fitLens(start, lens), lens)
	if f.Scene == nil && j.ended() {
		return start, nil
	} else if f.Scene == nil {
		return nil, errUnsuited
	}
	o := j.adjustment(lens, f.noise, 100, 1e-4)
	bundle.Adjust(f.Scene, o)
	f.Judge(bundle.Cutoff2(f.Median2(), j.floor()))
	o.Tol = 1e-6
	bundle.Adjust(f.Scene, o)
	f.DropBehind()
	if j.Misfit = 0; f.Dropped() > 0.9 && !j.ended() {
		return nil, errUnsuited
	}
	if lens.Known != 0 || j.ended() {
		return f.Scene, nil
	}
	// With exact tracks, rounding alone would seem to fix the focal length.
	o.Noise = max(f.noise, 100*bundle.LeastNoise)
	deviation := bundle.FocalDeviation(f.Scene, o)
	if j.ended() {
		return f.Scene, nil
	}
	if !(deviation < math.Inf(1)) || open(deviation, len(f.Cameras)) && j.solver.JudgeMetric(f.Cameras).Loose() {
		return nil, errAmbiguous
	}
	if j.options.Method == Auto {
		j.FocalDeviation = deviation * f.noise / o.Noise
	}
	j.advise(f.Scene, j.explore(f.Scene))
	return f.Scene, nil
}

var errUnsuited = fmt.Errorf("%w: with this lens, hardly any observation of some view fits; check the tracks, the principal point and the options", ErrNotSemidefinite)

// A fitted is a scene that has been adjusted under some model. Without a scene, the
// budget ended first or the fit failed, and the score is +Inf.
type fitted struct {
	*bundle.Scene
	noise, score float64
}

var unfitted = fitted{score: math.Inf(1)}

// focal returns the median focal length.
func (f fitted) focal() float64 { return geom.Quantile(f.FocalLengths(), 0.5) }

// score says how badly a scene and its model suit the tracks, on one scale for all.
func (j *job) score(s *bundle.Scene, m bundle.Model) float64 {
	return s.Score(bundle.Options{Model: m, Noise: j.noise}, bundle.Cutoff2(j.noise*j.noise, j.floor()))
}

// fitLens fits rigid cameras to a copy of a metric scene.
func (j *job) fitLens(start *bundle.Scene, lens bundle.Lens) fitted {
	if j.ended() {
		return unfitted
	}
	s, focal := start.Fork(), lens.Known
	if lens.Shared && focal == 0 {
		focal = geom.Quantile(s.FocalLengths(), 0.5)
	}
	if s.Stiffen(focal); !lens.Radial {
		s.Radial = 0
	}
	return j.fit(s, lens)
}

// fit adjusts a scene and judges its sightings in turn, while that helps. The loss
// follows the errors down, so a poor start does not pass for outliers.
func (j *job) fit(s *bundle.Scene, m bundle.Model) fitted {
	const rounds = 8
	f, median2 := unfitted, s.Median2()
	for range rounds {
		start := median2
		bundle.Adjust(s, j.adjustment(m, bundle.Noise(start), 20, 1e-3))
		median2 = s.Median2()
		s.Judge(bundle.Cutoff2(median2, j.floor()))
		last, score := f.score, j.score(s, m)
		if math.IsInf(score, 1) {
			break
		}
		f = fitted{s, bundle.Noise(median2), score}
		if score > 0.99*last || median2 > 0.8*start && !j.suspect(f) {
			break
		}
	}
	return f
}

// suspect reports whether a fit may be a false minimum: it is worse than the
// projective one, or leaves out much of some view.
func (j *job) suspect(f fitted) bool { return !(f.score < 1.1*j.baseline) || f.Dropped() > 0.05 }

// mend returns a fit of rigid cameras, or a better one if it is suspect.
//
// Where views share little but a plane, such as a facade, projective cameras come
// out wrong, and no upgrade or adjustment puts them right. Rigid ones do not, so it
// builds the scene again with those: with the lens that the fit has found, then with
// a common one, and last with what that has led to.
func (j *job) mend(best fitted, lens bundle.Lens) fitted {
	for attempt := 0; attempt < 3 && best.Scene != nil && j.suspect(best) && !j.ended(); attempt++ {
		focal, radial := best.focal(), best.Radial
		if attempt == 1 {
			focal, radial = cmp.Or(lens.Known, j.image.diagonal), 0
		}
		scene, last := best.Fork(), best.score
		if incremental.Rigid(scene, focal, radial, j.growth()) != nil {
			continue
		}
		other := j.fitLens(scene, lens)
		if other.score < last {
			best = other
		}
		confirmed := math.Abs(other.score/last-1) < 0.03 && last < 1.5*j.baseline
		if confirmed || attempt == 1 && other.score >= last {
			break
		}
	}
	return best
}
