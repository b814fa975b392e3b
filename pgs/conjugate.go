package pgs

import (
	"math"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
)

// flat reports whether h is linear along the last step, which was taken from y.
// The paper's bound c ≥ 1 − t′h(y) is then an equality, so the test needs no
// knowledge of h. For the l1 norm it says that no entry left its orthant.
func (w *walk) flat(y *point) bool {
	return math.Abs(w.step.c-1+w.step.proxy*y.h) <= w.noise*(1+w.step.proxy*math.Abs(y.r))
}

// conjugate is the stage of [Auto] for a quadratic whose iterates have settled on a
// face of h.
type conjugate struct {
	form quadraticForm // nil for a general cost
	p    point         // the direction
	v    []float64     // the last step

	streak   int  // flat steps in a row
	patience int  // the streak to wait for
	proven   bool // whether a step was flat that was too long to hide a curved h
}

func (c *conjugate) begin(g quadraticForm) { c.form, c.streak, c.patience, c.proven = g, 0, 1, false }

// settled reports whether to run, after a step from y.
func (c *conjugate) settled(w *walk, y *point) bool {
	if c.form == nil || !w.flat(y) {
		c.streak = 0
		return false
	}
	c.streak++
	c.proven = c.proven || y.h == 0 || w.step.vv*w.step.proxy*math.Abs(y.h) > 100*w.noise
	return c.proven && c.streak >= c.patience
}

// maxTurn bounds the length of a conjugate step, over which the sphere is
// taken to be flat.
const maxTurn = 0.2

// run minimises a quadratic over the iterate's face, where the objective
// is smooth and −v/t is its gradient, by Polak and Ribière's conjugate
// gradients. It returns the point for the next proximal step.
// If the face ended the run, that point carries the
// given share of the last move as momentum.
func (c *conjugate) run(w *walk, pace *pace, momentum float64) (*point, error) {
	p, st := &c.p, &w.step
	proxy := st.proxy
	defer c.review(w, w.x.objective(), w.result.Residual)

	vector.Blend(p.x, p.d, 1, w.x.x, w.x.d, -1, w.z.x, w.z.d)
	length, lastVV, radial := 1.0, math.Inf(1), 0.0 // the last move was length·p, and radial is p·x
	vector.Clear(c.v)
	for {
		x, z := w.x, w.z
		if zz := w.propose(x, capProxy(proxy, x)); !vector.Finite(zz + z.h) {
			return nil, errRegularizer
		}
		kernel.Combine(z.x, 1/st.c, z.x, -1, x.x)
		vv, overlap := vector.Dots(z.x, c.v)
		c.v, z.x = z.x, c.v
		if st.vv = vv; w.converged(x) {
			return x, nil
		}
		if !w.flat(x) {
			w.slide(p, p, kernel.Dot(p.x, p.x), momentum*length)
			p.h = finiteOr(p.h, x.h)
			return p, nil
		}

		if beta := (vv - overlap) / lastVV; beta > 0 {
			kernel.Combine(p.x, beta, p.x, 1, c.v)
			kernel.Axpy(p.x, -beta*radial, x.x)
		} else {
			vector.Copy(p.x, c.v)
		}
		if err := c.form.multiply(w, p.d, p.x); err != nil {
			return nil, err
		}
		pp, pv := vector.Dots(p.x, c.v)
		curvature := 2*kernel.Dot(p.x, p.d) - (2*x.r+x.h)*pp
		if !vector.Finite(curvature) {
			return nil, errProduct
		}
		if pv <= 0 {
			return x, nil
		}
		if length = pv / (st.actual * curvature); !(curvature > 0 && length*length*pp <= maxTurn*maxTurn) {
			length = maxTurn / math.Sqrt(pp)
		}

		lastVV, radial = vv, w.slide(z, p, pp, length)
		if math.IsInf(z.h, 1) { // the next proximal step leads back into the cone
			p.set(z)
			p.h = x.h
			return p, nil
		}
		for k := 0; k < 3 && w.rose(0); k++ { // the step ran off the face
			length /= 2
			radial = w.slide(z, p, pp, length)
		}
		uphill := w.rose(0)
		if !uphill {
			w.advance()
		}
		if _, err := w.g.review(w, length); err != nil {
			return nil, err
		}
		if err := w.next(false); err != nil || uphill || pace.due(w) {
			return w.x, err
		}
	}
}

// slide sets dst to the unit vector along x + length·p, for the iterate x and pp = p·p,
// and returns dst·p. It takes the norm anew, so that rounding does not build up.
func (w *walk) slide(dst, p *point, pp, length float64) float64 {
	x := w.x
	xx, xp := vector.Dots(x.x, p.x)
	k := 1 / math.Sqrt(xx+length*(2*xp+length*pp))
	dst.r = vector.Blend(dst.x, dst.d, k, x.x, x.d, k*length, p.x, p.d)
	dst.g, dst.h = dst.r, w.h.Value(dst.x)
	return k * (xp + length*pp)
}

// review ends a conjugate run that began at the given objective and residual.
// One that gained nothing must not recur for ever.
func (c *conjugate) review(w *walk, objective, residual float64) {
	c.streak = 0
	if w.result.Residual >= residual && w.x.objective() >= objective-w.noise*math.Abs(objective) {
		c.patience *= 2
	}
}
