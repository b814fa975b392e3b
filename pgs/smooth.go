package pgs

import (
	"math"

	"github.com/proxystep/proxystep/internal/kernel/vector"
)

// A point is a unit vector with what is known of the objective there.
type point struct {
	x    []float64
	d    []float64 // half the Euclidean gradient: Ax for a quadratic
	r    float64   // x·d, so that grad g = 2(d − r·x)
	g, h float64
}

func (p *point) objective() float64 { return p.g + p.h }

// size returns that of the terms of the objective. A one-sided h can be negative.
func (p *point) size() float64 { return math.Abs(p.g) + math.Abs(p.h) }

func (p *point) set(q *point) {
	vector.Copy(p.x, q.x)
	vector.Copy(p.d, q.d)
	p.r, p.g, p.h = q.r, q.g, q.h
}

func (p *point) resize(n int) { resize(n, &p.x, &p.d) }

func resize(n int, vectors ...*[]float64) {
	for _, v := range vectors {
		vector.Resize(v, n)
	}
}

// smooth is the part g of the objective: an [exactForm], a [refinedForm] or a
// [generalCost].
type smooth interface {
	// evaluate computes the smooth part of p from p.x.
	evaluate(p *point) error
	// measure puts the trial z, of squared length zz, on the sphere and computes its
	// smooth part. It returns the rise of g above its tangent model at y.
	measure(w *walk, y *point, zz float64) (rise float64, err error)
	// blend sets y to the unit vector a·p + b·q, with its smooth part.
	blend(y *point, a float64, p *point, b float64, q *point) error
	// curve sets dst to half the Hessian at p times v, as far as that is tangent.
	curve(dst, v []float64, p *point) error
	// review accounts for the error of the last product, which the iterates will
	// carry the given number of times. It reports whether it had to compute the
	// iterate's smooth part anew.
	review(w *walk, times float64) (renewed bool, err error)
	// even reports whether g is the same at p as at its opposite, which it may evaluate.
	even(p, opposite *point) bool
	// steady reports whether the curvature of g is the same everywhere.
	steady() bool
}
