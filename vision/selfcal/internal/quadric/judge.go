package quadric

import (
	"fmt"
	"math"

	"github.com/proxystep/proxystep/vision/selfcal/internal/geom"
)

// A Fit says how well an upgrade suits the cameras, and how firmly they hold it.
type Fit struct {
	// Misfit is the RMS of the residuals: aspect, skew, and principal point
	// over focal length.
	Misfit float64
	// Gain is the change of log f that changes the residuals by 1, both as RMS
	// and to first order. It is a few units for a camera that turns freely,
	// and grows without bound as the motion nears an ambiguous one.
	Gain float64

	// scatter is the deviation of the residuals about their mean over the
	// cameras: the noise, without a fault of the assumptions that all share.
	scatter float64
}

// Judge returns the fit of the upgrade h.
func (s *Solver) Judge(h *geom.Mat4) Fit {
	s.move(h)
	return s.judge()
}

// JudgeMetric returns the fit of cameras that are metric already. It spoils the
// solver's own unless they are as many.
func (s *Solver) JudgeMetric(cameras []geom.Camera) Fit {
	s.Resize(len(cameras))
	copy(s.moved, cameras)
	return s.judge()
}

func (s *Solver) judge() Fit {
	n, cost := float64(len(s.moved)), s.movedCost()
	fit := Fit{Misfit: math.Sqrt(cost / (4 * n)), Gain: math.Inf(1)}
	factor, _ := s.linearize()
	if !factor.factorize(1e-15) {
		return fit
	}
	var sum float64
	var total geom.Vec4
	for i := range s.moved {
		r, rows := s.jacobian(&s.moved[i])
		geom.AddScaled(&total, 1, &r)
		geom.Forward(rows[geom.LogFocal][:], factor[:], free)
		for _, v := range &rows[geom.LogFocal] {
			sum += v * v
		}
	}
	fit.Gain = math.Sqrt(4 * sum)
	fit.scatter = math.Sqrt(max(cost-geom.Dot(&total, &total)/n, 0) / (4*n - free))
	return fit
}

// Deviation returns the standard deviation of log f, were the residuals of the
// n cameras independent and alike.
func (f Fit) Deviation(n int) float64 { return f.Gain * f.scatter / math.Sqrt(float64(4*n)) }

// Firm reports whether the motion is far from ambiguous.
func (f Fit) Firm() bool { return f.Gain < 6 }

// Loose reports whether the motion is nearly ambiguous.
func (f Fit) Loose() bool { return !(f.Gain < 30) }

// Singular reports whether the motion is ambiguous to within rounding.
func (f Fit) Singular() bool { return !(f.Gain < 1e5) }

// Doubtful reports whether an upgrade that was not refined may hide an
// ambiguous motion, or cameras that no upgrade suits.
func (f Fit) Doubtful() bool {
	return f.Loose() || f.Misfit > 0.05 || !f.Firm() && f.Gain*f.Misfit > 0.1
}

// Ambiguous reports whether the scatter of the cameras could hide a change of
// half in log f.
func (f Fit) Ambiguous() bool { return f.Singular() || f.Loose() && f.Gain*f.scatter > 0.5 }

// Check returns an error if the cameras are far from square pixels.
func (f Fit) Check() error {
	if !(f.Misfit < 0.25) {
		return fmt.Errorf("%w: the best real one leaves a misfit of %.2g; check the cameras and the principal point", ErrIndefinite, f.Misfit)
	}
	return nil
}
