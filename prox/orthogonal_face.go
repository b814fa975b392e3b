package prox

import (
	"math"
	"math/bits"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/prox/internal/shrink"
)

// A face is a support, with a basis of what an [Orthogonal]'s vectors are on it.
type face struct {
	o *Orthogonal
	basis
	words   []uint64 // the support as a set
	support []int
	current bool      // whether the basis belongs to words
	packed  []float64 // a vector on the support
	along   []float64 // its coordinates in the basis
}

func newFace(o *Orthogonal, count int) face {
	n := o.Dim()
	return face{
		o: o, basis: newBasis(count, n), words: make([]uint64, (n+63)/64), support: make([]int, 0, n),
		packed: vector.Aligned(n), along: make([]float64, count),
	}
}

// fit makes this the face of z, packs z, and returns z's distance from the
// vectors on the face that are orthogonal.
func (f *face) fit(z []float64) (off float64) {
	for w, before := range f.words {
		f.words[w] = kernel.Support(z[64*w:])
		f.current = f.current && f.words[w] == before
	}
	if !f.current {
		support := f.support[:0]
		for w, set := range f.words {
			for ; set != 0; set &= set - 1 {
				support = append(support, 64*w+bits.TrailingZeros64(set))
			}
		}
		f.support, f.length, f.current = support, len(support), true
		for k := range f.o.u.Rows {
			gather(f.row(k), f.o.unit(k), support)
		}
		f.orthonormalize(f.o.u.Rows)
	}
	f.packed = f.packed[:f.length]
	gather(f.packed, z, f.support)
	return f.coordinates(f.along, f.packed)
}

func gather(dst, x []float64, indices []int) {
	dst = dst[:len(indices)]
	for k, i := range indices {
		dst[k] = x[i]
	}
}

// settle removes the rounding errors of z, which is off by so
// much of its length after a computation on numbers of the given size.
//
// An entry that orthogonality forces to zero ends on a kink, no farther from zero
// than z is off, and is cleared. A z far shorter than size is projected on its
// face, until it is orthogonal relative to its own length.
func (f *face) settle(z []float64, off, length, size float64) {
	noise := 2*min(off, 0x1p-40*size) + 0x1p-52*length
	_, nonzeros := shrink.Excess(z, 0)
	if _, above := shrink.Excess(z, noise); above == nonzeros && off <= 0x1p-42*length {
		return
	}
	for f.fit(z); ; {
		var cleared float64
		for k, v := range f.packed {
			if math.Abs(v) <= noise {
				z[f.support[k]], cleared = 0, cleared+math.Abs(v)
			}
		}
		if limit := 0x1p-42 * length; off+cleared <= limit || f.o.violation(z) <= limit {
			return
		}
		f.fit(z)
		f.reject(f.packed)
		for k, i := range f.support {
			if v := f.packed[k]; v > 0 == (z[i] > 0) && math.Abs(v) > noise {
				z[i] = v
			} else {
				z[i] = 0
			}
		}
		off, length = f.fit(z), math.Sqrt(kernel.Dot(z, z))
	}
}

// orthogonalJacobian projects on the orthogonal vectors of the answer's face.
type orthogonalJacobian struct{ *root }

// NewJacobian implements [Differentiable].
func (o *Orthogonal) NewJacobian(int) Jacobian {
	return orthogonalJacobian{newRoot(o, len(o.root.order))}
}

func (j orthogonalJacobian) Linearize(diagonal, x []float64, t float64) bool {
	o := j.o
	mustFit(o.Dim(), diagonal, x)
	if !j.solve(diagonal, x, t) {
		clear(diagonal)
	}
	for i, v := range diagonal {
		diagonal[i] = indicator(v != 0 || !o.nonNegative && j.t*o.weight(i) == 0)
	}
	j.current = false
	j.fit(diagonal)
	for k := range j.rank {
		for at, v := range j.unit(k) {
			diagonal[j.support[at]] -= v * v
		}
	}
	for _, i := range j.support {
		if diagonal[i] < 0x1p-48 {
			diagonal[i] = 0
		}
	}
	return j.rank == 0
}

func (j orthogonalJacobian) Apply(dst, v []float64) {
	mustFit(j.o.Dim(), dst, v)
	gather(j.packed, v, j.support)
	j.reject(j.packed)
	clear(dst)
	for k, i := range j.support {
		dst[i] = j.packed[k]
	}
}
