package prox

import (
	"cmp"
	"math"
	"slices"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
)

// A root finds the prox of an [Orthogonal]. That is z = S(x − Um), where S is the
// threshold of the l1 norm and m solves Uᵀz = 0, or equally minimises ‖z‖², which
// is convex and piecewise quadratic in m. Newton's step fits z by the columns of U
// on z's support, and is exact once that support is.
type root struct {
	face
	gram gram
	t    float64 // the step, in the unit of y

	y, z         []float64 // x − Um, and S(y)
	move         []float64 // U times the step in m
	nextY, nextZ []float64
	step         []float64
	kinks        []kink
}

// A kink is where, along a step, an entry joins or leaves the support.
type kink struct{ at, change float64 }

func newRoot(o *Orthogonal, count int) *root {
	n := o.Dim()
	return &root{
		face: newFace(o, count), gram: newGram(o), y: vector.Aligned(n), z: vector.Aligned(n), move: vector.Aligned(n),
		nextY: vector.Aligned(n), nextZ: vector.Aligned(n), step: make([]float64, count), kinks: make([]kink, 0, 2*n),
	}
}

// solve sets dst to the prox, unless x is not finite.
func (r *root) solve(dst, x []float64, t float64) (finite bool) {
	unit, size := loadInRange(r.y, x)
	if math.IsNaN(size) {
		return false
	}
	for _, i := range r.o.zeros {
		r.y[i] = 0
	}
	r.t = min(r.o.factors.times(t)/unit, math.MaxFloat64)
	switch {
	case r.o.u.Rows == 0:
		r.o.core.Prox(r.z, r.y, r.t)
	case r.linear():
		r.project(size)
	default:
		r.newton(size)
	}
	kernel.Scale(dst, unit, r.z)
	return true
}

// linear reports whether S is the identity.
func (r *root) linear() bool {
	return !r.o.nonNegative && (r.t == 0 || r.o.uniform != nil && r.o.uniform.weight == 0)
}

// project sets z to the part of y that is orthogonal to U, again if most of y
// cancels, and to zero if all does.
func (r *root) project(size float64) {
	r.y, r.z = r.z, r.y
	for range 2 {
		for k := range r.o.u.Rows {
			kernel.Axpy(r.z, -kernel.Dot(r.o.unit(k), r.z), r.o.unit(k))
		}
		left := math.Sqrt(kernel.Dot(r.z, r.z))
		if left > size/16 {
			return
		}
		if left <= 0x1p-49*size {
			clear(r.z)
			return
		}
	}
}

func (r *root) newton(size float64) {
	o := r.o
	o.core.Prox(r.z, r.y, r.t)
	r.current, r.gram.fresh = false, true // nothing may depend on earlier calls
	square, previous := kernel.Dot(r.z, r.z), math.Inf(1)
	off := r.aim(0)
	for round := range 100 + 20*o.u.Rows { // rounding can keep nearly dependent vectors circling
		if off <= 0x1p-50*size || off <= 0x1p-40*size && off > previous/2 {
			break
		}
		kernel.SumRows(r.move, o.u, r.step[:o.u.Rows])
		next, downhill := r.try(1)
		if downhill < -0x1p-10*off*off && next > (1-0x1p-44)*square-0.1*off*off {
			next, _ = r.try(r.lowest(off * off))
			r.holdKinks()
		} else if round >= 4 {
			r.holdKinks()
		}
		r.y, r.nextY, r.z, r.nextZ = r.nextY, r.y, r.nextZ, r.z
		square, previous, off = next, off, r.aim(round+1)
	}
	r.settle(r.z, off, math.Sqrt(square), size)
}

// aim sets the Newton step, and returns z's distance from the orthogonal vectors
// with its support. A search that is not soon over takes the more accurate way.
func (r *root) aim(round int) (off float64) {
	step := r.step[:r.o.u.Rows]
	if len(step) <= few && round < 8 {
		if off, ok := r.gram.solve(step, r.z); ok {
			return off
		}
	}
	off = r.fit(r.z)
	r.express(step, r.along)
	return off
}

// try sets nextY and nextZ to the point at a share of the step. It returns ‖z‖²
// there, and half the rate at which that still falls.
func (r *root) try(share float64) (square, downhill float64) {
	kernel.Combine(r.nextY, 1, r.y, -share, r.move)
	r.o.core.Prox(r.nextZ, r.nextY, r.t)
	return vector.Dots(r.nextZ, r.move)
}

// lowest returns the share of the step at which ‖z‖² is least, by walking over
// the kinks before its end. The slope and the curvature of ‖z‖²/2 at the start of
// a Newton step are the same but for their signs.
func (r *root) lowest(curvature float64) float64 {
	kinks := r.kinks[:0]
	for i, after := range r.nextZ {
		before := r.z[i]
		if before > 0 == (after > 0) && before < 0 == (after < 0) {
			continue
		}
		move := r.move[i]
		if before != 0 {
			kinks = append(kinks, kink{share(math.Abs(before), math.Abs(move)), -move * move})
		}
		if after != 0 {
			kinks = append(kinks, kink{share(r.t*r.o.weight(i)-math.Copysign(1, after)*r.y[i], math.Abs(move)), move * move})
		}
	}
	slices.SortFunc(kinks, func(a, b kink) int { return cmp.Compare(a.at, b.at) })
	at, slope := 0.0, -curvature
	for _, k := range kinks {
		next := slope + curvature*(k.at-at)
		if next >= 0 {
			break
		}
		at, slope, curvature = k.at, next, curvature+k.change
	}
	return at + (1-at)*share(-slope, curvature*(1-at))
}

// holdKinks adds to the support of nextZ the entries that are on a kink to within
// rounding. One that cut the step short may have moved too little to show, and
// would cut the next as short. And an answer of zero would be neared only by a
// zigzag between the entries that are put on their kinks in turn.
func (r *root) holdKinks() {
	for i, y := range r.nextY {
		if !r.o.nonNegative {
			y = math.Abs(y)
		}
		if gap := r.t*r.o.weight(i) - y; r.nextZ[i] == 0 && gap < 0x1p-50*y {
			r.nextZ[i] = math.Copysign(0x1p-200, r.nextY[i])
		}
	}
}

// weight returns that of entry i in the l1 norm.
func (o *Orthogonal) weight(i int) float64 {
	if o.uniform != nil {
		return o.uniform.weight
	}
	return o.weights[i]
}
