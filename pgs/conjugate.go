package pgs

import (
	"math"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
)

// flat reports whether h is linear along the last step, which was taken from y.
// The paper's bound c ≥ 1 − t′h(y) is then an equality, so the test needs no
// knowledge of h. For the l1 norm it says that no entry left its orthant.
func (s *Solver) flat(y *point) bool {
	return math.Abs(s.step.c-1+s.step.proxy*y.h) <= s.noise*(1+s.step.proxy*math.Abs(y.r))
}

// A faceWatch tells when the iterates have settled on a face of h.
type faceWatch struct {
	streak   int  // flat steps in a row
	patience int  // the streak to wait for
	proven   bool // whether a step was flat that was too long to hide a curved h
}

func (f *faceWatch) settled(s *Solver, y *point) bool {
	if !s.flat(y) {
		f.streak = 0
		return false
	}
	f.streak++
	f.proven = f.proven || y.h == 0 || s.step.vv*s.step.proxy*y.h > 100*s.noise
	return f.proven && f.streak >= f.patience
}

// maxTurn bounds the length of a conjugate step, over which the sphere is
// taken to be flat.
const maxTurn = 0.2

// conjugate minimises a quadratic over the iterate's face, where the objective
// is smooth and −v/t is its gradient, by Polak and Ribière's conjugate
// gradients. It returns the point for the next proximal step, or nil if a
// budget ended the solve. If the face ended the run, that point carries the
// given share of the last move as momentum.
func (s *Solver) conjugate(face *faceWatch, momentum float64) (*point, error) {
	p, v, st := &s.points[2], s.extra, &s.step
	proxy := st.proxy
	defer face.review(s, s.x.objective(), s.result.Residual)

	vector.Blend(p.x, p.d, 1, s.x.x, s.x.d, -1, s.z.x, s.z.d)
	length, lastVV, radial := 1.0, math.Inf(1), 0.0 // the last move was length·p, and radial is p·x
	clear(v)
	for {
		x, z := s.x, s.z
		if zz := s.propose(x, capProxy(proxy, x)); !vector.Finite(zz + z.h) {
			return nil, errRegularizer
		}
		kernel.Combine(z.x, 1/st.c, z.x, -1, x.x)
		vv, overlap := vector.Dots(z.x, v)
		v, z.x, s.extra = z.x, v, z.x
		if st.vv = vv; s.converged(x) {
			return x, nil
		}
		if !s.flat(x) {
			s.slide(p, p, momentum*length)
			return p, nil
		}

		beta := max(0, (vv-overlap)/lastVV)
		kernel.Combine(p.x, beta, p.x, 1, v)
		kernel.Axpy(p.x, -beta*radial, x.x)
		s.multiplyStep(p.d, p.x)
		pp, pv := vector.Dots(p.x, v)
		curvature := 2*kernel.Dot(p.x, p.d) - (2*x.r+x.h)*pp
		if !vector.Finite(curvature) {
			return nil, errProduct
		}
		if pv <= 0 {
			return x, nil
		}
		length = maxTurn / math.Sqrt(pp)
		if curvature > 0 {
			length = min(length, pv/(st.actual*curvature))
		}

		lastVV, radial = vv, s.slide(z, p, length)
		for k := 0; k < 3 && s.rose(0); k++ { // the step ran off the face
			length /= 2
			radial = s.slide(z, p, length)
		}
		stale, uphill := s.stale(length), s.rose(0)
		if !uphill {
			s.advance()
		}
		switch {
		case s.finished(false):
			return nil, nil
		case uphill:
			return x, nil
		case stale:
			if err := s.refresh(); err != nil {
				return nil, err
			}
		}
	}
}

// slide sets dst to the unit vector along x + length·p, for the iterate x, and
// returns dst·p. It takes the norm anew, so that rounding does not build up.
func (s *Solver) slide(dst, p *point, length float64) float64 {
	x := s.x
	pp := kernel.Dot(p.x, p.x)
	xx, xp := vector.Dots(x.x, p.x)
	k := 1 / math.Sqrt(xx+length*(2*xp+length*pp))
	dst.r = vector.Blend(dst.x, dst.d, k, x.x, x.d, k*length, p.x, p.d)
	dst.g, dst.h = dst.r, s.h.Value(dst.x)
	return k * (xp + length*pp)
}

// review ends a conjugate run that began at the given objective and residual.
// One that gained nothing must not recur for ever.
func (f *faceWatch) review(s *Solver, objective, residual float64) {
	f.streak = 0
	if s.result.Residual >= residual && s.x.objective() >= objective-s.noise*math.Abs(objective) {
		f.patience *= 2
	}
}
