package pgs

import (
	"math"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/pgs/internal/tangent"
)

// conclude follows a step, and reports whether the run is over.
func (n *newton) conclude(w *walk, whole bool) (over bool, err error) {
	released, err := n.release(w)
	if err != nil {
		return false, err
	}
	whole = whole && !released
	solved := whole && n.solved(w)
	if solved {
		if escaped, err := n.escape(w); escaped || err != nil {
			return false, err
		}
	}
	p, taken, err := n.offer(w, solved)
	switch {
	case p == nil:
		return true, err
	case solved:
		if !taken { // a mild penalty has led over a ridge, to a worse minimum
			n.stiffer = min(100*n.stiffer, 1e8)
		}
		return true, nil
	case !whole:
		return false, n.relent(w)
	}
	vector.Copy(n.multiplier, n.m)
	n.at.set(p)
	n.system.Hold(p.x)
	n.stiffen()
	return false, n.price(w, n.at)
}

// stiffen raises the penalty, and faster near the end. While steps are long it holds
// back: a stiff penalty would make them crawl along a curved face, or from bend to bend.
func (n *newton) stiffen() {
	growth := 10.0
	if n.length < 0.01 {
		growth = 100
	}
	b := min(growth*n.penalty, max(1.5*n.penalty, 100*(1+math.Abs(n.radial))/n.length))
	n.penalty = max(n.penalty, min(b, overStiff*n.curvature, stiffest, n.system.Stiffest))
}

// relent counts a step that fell short. After many the penalty has proved too stiff, and
// is eased; but less each time, so that it cannot swing for ever.
func (n *newton) relent(w *walk) error {
	if n.short++; n.short <= 30 || n.penalty <= n.mildest {
		return nil
	}
	n.short, n.penalty, n.mildest = 0, max(n.penalty/1000, n.mildest), 2*n.mildest
	return n.price(w, n.at)
}

// solved reports, after a whole step, whether what is left is within the tolerance, or
// has stopped shrinking for rounding.
func (n *newton) solved(w *walk) bool {
	gap, left := n.gap(), 10*n.length*n.length
	if n.kind == tangent.Iterated {
		left = max(left, n.tol*n.length)
	}
	size := max(n.length, gap)
	if n.stalls++; size < n.smallest/2 || size > 1e-3 {
		n.smallest, n.stalls = size, 0
	}
	n.tol = min(0.1, max(math.Sqrt(size), 1e-3))
	return left <= w.options.Tol && gap <= n.firm || n.stalls > 3 && n.penalty >= min(10*n.curvature, n.system.Stiffest)
}

// escape leaves a saddle, if the station is one.
func (n *newton) escape(w *walk) (bool, error) {
	if n.kind == tangent.Exact {
		return false, nil
	}
	if found, err := n.system.Escape(n.direction.x); !found {
		return false, err
	}
	before := n.value
	_, err := n.follow(w, true)
	return err == nil && n.value < before-1e-12*(1+math.Abs(before)), err
}

// offer puts p on the sphere, and makes it the iterate if it is lower or, for the last,
// no higher than rounding. It returns nil if p is zero.
func (n *newton) offer(w *walk, last bool) (p *point, taken bool, err error) {
	p = w.z
	vector.Copy(p.x, n.p)
	norm := vector.Normalize(p.x)
	if !(norm > 0) {
		return nil, false, nil
	}
	p.h = n.hp / norm
	if err := w.g.evaluate(p); err != nil {
		return nil, false, err
	}
	if taken = p.objective() < w.x.objective() || last && !w.rose(0); taken {
		w.advance()
	}
	return p, taken, nil
}

// release gives the entries that are held at zero the multiplier that balances their
// gradient, and frees those that the prox would move all the same.
func (n *newton) release(w *walk) (released bool, err error) {
	at, free := n.at, n.system.Free
	if n.system.Held == 0 {
		return false, nil
	}
	most := 0.01 * n.penalty // more would move w far enough to disturb the other entries
	for i, f := range free {
		if f == 0 {
			n.multiplier[i] += min(max(-2*at.d[i]/n.unit-n.multiplier[i], -most), most)
		}
	}
	if err := n.price(w, at); err != nil {
		return false, err
	}
	for i, v := range n.p {
		if v != 0 && free[i] == 0 {
			free[i], n.multiplier[i], released = 1, n.m[i], true
			n.system.Held--
		}
	}
	if released {
		err = n.price(w, at)
	}
	return released, err
}
