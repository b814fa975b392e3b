package pgs

import (
	"math"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/pgs/internal/tangent"
)

// A lagrangian is a smooth stand-in for the objective, the augmented Lagrangian
//
//	φ(x) = g(x) + h(p) + b‖w − p‖²/2,   w = x + s/b,   p = prox_{h/b}(w).
//
// Its minimum has x = p, and is the objective's, once the multiplier s is the
// subgradient of h there. All is divided by a unit, so that scale does not matter.
type lagrangian struct {
	unit       float64
	curvature  float64   // about the greatest of g
	penalty    float64   // b
	multiplier []float64 // s

	at, trial *point // the station, and the last probe
	points    [2]point
	direction point

	// What φ is at the point that was priced last.
	w, p   []float64
	hp     float64   // h(p)
	m      []float64 // b(w − p), a subgradient of h at p
	slope  []float64 // the gradient of φ along the sphere
	radial float64   // and its part along x
	value  float64
}

func (l *lagrangian) resize(n int) {
	l.at, l.trial = &l.points[0], &l.points[1]
	l.at.resize(n)
	l.trial.resize(n)
	l.direction.resize(n)
	resize(n, &l.multiplier, &l.w, &l.p, &l.m, &l.slope)
}

// step returns that of the prox.
func (l *lagrangian) step() float64 { return 1 / (l.penalty * l.unit) }

// plainPenalty is the greatest b at which b(w − p) keeps enough digits.
const plainPenalty = 1e6

// price computes φ and its gradient at s.x, whose smooth part is known.
func (l *lagrangian) price(w *walk, s *point) error {
	b := l.penalty
	kernel.Combine(l.w, 1, s.x, 1/b, l.multiplier)
	l.hp = w.h.Prox(l.p, l.w, l.step())
	kernel.Combine(l.m, b, l.w, -b, l.p)
	if b > plainPenalty {
		// p is also the prox of p + m with a long step, which restores the digits.
		kernel.Combine(l.m, 1, l.p, 1/plainPenalty, l.m)
		w.h.Prox(l.slope, l.m, 1/(plainPenalty*l.unit))
		kernel.Combine(l.m, plainPenalty, l.m, -plainPenalty, l.slope)
	}
	kernel.Combine(l.slope, 2/l.unit, s.d, 1, l.m)
	mm, mx := vector.Dots(l.m, s.x)
	l.radial, l.value = 2*s.r/l.unit+mx, (s.g+l.hp)/l.unit+mm/(2*b)
	kernel.Axpy(l.slope, -l.radial, s.x)
	return finite(l.value, errRegularizer)
}

// gap returns ‖x − p‖.
func (l *lagrangian) gap() float64 {
	apart := l.trial.x
	kernel.Combine(apart, 1, l.at.x, -1, l.p)
	return math.Sqrt(kernel.Dot(apart, apart))
}

// rounding returns the error of the change in φ over a move of the given length. The
// values of a quadratic come from one product, and so share most of theirs.
func (l *lagrangian) rounding(w *walk, move float64) float64 {
	if !w.g.steady() {
		move = 1
	}
	return 10*w.noise*(1+math.Abs(l.value)) + 0x1p-52*l.curvature*move
}

const maxProbes = 30 // of one search

// A probe is φ at some multiple of the direction, less φ at none, and its derivative.
type probe struct{ at, rise, slope float64 }

// search moves along the direction to near the least φ on its great circle. The
// accuracy matters: that is often inside a narrow bend, where a prox begins to hold
// something at zero, and only from there does the next step know of it. It returns
// the multiple of the direction that it took.
func (l *lagrangian) search(w *walk, saddle bool) (float64, error) {
	from, d := l.value, &l.direction
	dd, slope := vector.Dots(d.x, l.slope)
	if slope > 0 {
		vector.Blend(d.x, d.d, -1, d.x, d.d, 0, d.x, d.d)
		slope = -slope
	}
	length := math.Sqrt(dd)
	farthest := tangent.Radius / length
	low, high := probe{slope: slope}, probe{at: math.Inf(1)}
	at := min(1, farthest)
	for k := range maxProbes {
		p, err := l.probe(w, from, at, dd)
		if err != nil {
			return 0, err
		}
		fell := p.rise <= l.rounding(w, at*length)
		if fell && (math.Abs(p.slope) <= 0.1*max(-slope, -p.rise/at) || p.slope < 0 && at == farthest || length < w.noise) {
			l.at, l.trial = l.trial, l.at
			return at, nil
		}
		if fell && p.slope < 0 {
			low = p
		} else {
			high = p
		}
		switch {
		case low.at == 0 && saddle: // whose slope tells nothing
			at *= 0.3
		case !math.IsInf(high.at, 1):
			at = between(low, high, k%2 == 0)
		case p.slope > 0.75*slope:
			at = min(farthest, at*slope/(slope-p.slope))
		default:
			at = min(farthest, 4*at)
		}
	}
	_, err := l.probe(w, from, low.at, dd)
	l.at, l.trial = l.trial, l.at
	return low.at, err
}

// between guesses where the minimum is: by the secant of the slopes, which is right
// for a parabola, or where the tangents cross, which is right for a sharp bend.
func between(low, high probe, secant bool) float64 {
	width := high.at - low.at
	share := (high.slope - (high.rise-low.rise)/width) / (high.slope - low.slope)
	if secant {
		share = low.slope / (low.slope - high.slope)
	}
	if !(share > 0 && share < 1) || high.slope <= 0 {
		share = 0.3
	}
	return low.at + share*width
}

// probe sets the trial to the given multiple of the direction, whose squared length is dd.
func (l *lagrangian) probe(w *walk, from, at, dd float64) (probe, error) {
	k := 1 / math.Sqrt(kernel.Dot(l.at.x, l.at.x)+at*at*dd)
	if err := w.charge(0); err != nil {
		return probe{}, err
	}
	if err := w.g.blend(l.trial, k, l.at, k*at, &l.direction); err != nil {
		return probe{}, err
	}
	err := l.price(w, l.trial)
	return probe{at, l.value - from, k * kernel.Dot(l.slope, l.direction.x)}, err
}
