package pgs

import "math"

// A momentum is Nesterov's sequence, and the point ahead of the iterate.
type momentum struct {
	ahead point
	alpha float64
}

// advance moves the sequence on, and returns its last value and its new one.
func (m *momentum) advance() (last, next float64) {
	last, m.alpha = m.alpha, nextAlpha(m.alpha)
	return last, m.alpha
}

func nextAlpha(alpha float64) float64 { return (1 + math.Sqrt(1+4*alpha*alpha)) / 2 }

// extrapolate returns R(β·R⁻¹(w.z)), with R the retraction at the iterate: a
// point toward w.z, or for β < 0 away from it. If the inverse does not exist
// it returns the iterate, as it does for β = 0.
//
// h is not evaluated there: the point holds its value if h is linear on the way.
func (m *momentum) extrapolate(w *walk, beta float64) (*point, error) {
	cos := w.step.cos
	if beta == 0 || cos < 1e-3 {
		return w.x, nil
	}
	// R⁻¹(z) = z/cos − x, whose squared length is 1/cos² − 1.
	k := 1 / math.Sqrt(cos*cos+beta*beta*(1-cos*cos))
	y, a, b := &m.ahead, k*cos*(1-beta), k*beta
	y.h = a*w.x.h + b*w.z.h
	return y, w.g.blend(y, a, w.x, b, w.z)
}
