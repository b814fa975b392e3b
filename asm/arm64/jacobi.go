package main

import (
	"math"

	"github.com/proxystep/proxystep/asm/neon"
)

func jacobi() {
	neon.Func("deflate", "(column, squares, a []float64, rows []int, pivot []float64, inverse float64)", deflate)
	neon.Func("round", "(a, b []float64, stride int, live, turns []float64, limits *[3]float64) (loud uint64)", round)
}

func deflate() {
	column, squares, a, rows := neon.Base("column"), neon.Base("squares"), neon.Base("a"), neon.Base("rows")
	n, inverse := neon.Len("pivot"), neon.Scalar("inverse")
	neon.Count(neon.Len("rows"), 1, func() {
		i := neon.Make("MOVD.P 8(%v)", rows)
		start := at(double, a, neon.Make("MUL %v, %v", n, i))
		// sum returns the inner product of the row and the factors that body returns.
		sum := func(body func(row neon.X, v, pivot neon.Vec) neon.Vec) neon.Vec {
			row, pivot, terms := neon.Make("MOVD %v", start), neon.Base("pivot"), double.Zeros(across)
			neon.Count(neon.Make("MOVD %v", n), 8, func() {
				v := double.Load(across, row, 0)
				neon.FMLA(terms, v, body(row, v, double.Load(across, pivot, 0)))
				neon.Advance(line, row, pivot)
			})
			return neon.Sum(terms)
		}
		along := result(neon.FMUL, sum(func(_ neon.X, _, pivot neon.Vec) neon.Vec { return pivot }), inverse)
		neon.Op("FMOVD %s, (%v)(%v<<3)", along[0].Float(), column, i)
		neon.FMUL(along, along, inverse)
		left := sum(func(row neon.X, v, pivot neon.Vec) neon.Vec {
			neon.FMLS(v, pivot, along.Repeat(0))
			v.Store(row, 0)
			return v
		})
		neon.Op("FMOVD %s, (%v)(%v<<3)", left[0].Float(), squares, i)
	})
}

// pairs is the number of registers of pairs that are rotated together.
const pairs = 2

// round has a pair of vectors in each lane, with the arguments of roundAVX2. It
// finds all the rotations before it applies any, so that their square roots and
// divisions overlap.
func round() {
	stride, loud := strideBytes("stride"), double.Zeros(pairs)
	// each calls body for four pairs at a time, and down visits their entries.
	each := func(body func(live, turns neon.X, down func(func(slot int, a, b neon.X)))) {
		a, b, live, turns := neon.Base("a"), neon.Base("b"), neon.Base("live"), neon.Base("turns")
		size, left := neon.Len("a"), neon.Len("live")
		neon.Do(func() {
			body(live, turns, func(visit func(slot int, a, b neon.X)) {
				a, b, end := neon.Make("MOVD %v", a), neon.Make("MOVD %v", b), at(double, a, size)
				neon.Do(func() {
					for slot := range 2 {
						neon.Scope(func() { visit(slot, a, b) })
						neon.Op("ADD %v, %v", stride, a)
						neon.Op("ADD %v, %v", stride, b)
					}
					neon.Op("CMP %v, %v", end, a)
				}, "BLO")
			})
			neon.Advance(16*pairs, a, b, live)
			neon.Advance(2*16*pairs, turns)
			neon.Op("SUBS $%d, %v", 2*pairs, left)
		}, "BGT")
	}

	limits := neon.Word("limits")
	r := rotor{neon.Splat(limits, 0), neon.Splat(limits, 8), neon.Splat(limits, 16), neon.Bits(math.Float64bits(1)), loud}
	each(func(live, turns neon.X, down func(func(int, neon.X, neon.X))) {
		sums := double.Zeros(3 * pairs)
		neon.Scope(func() {
			slots := []neon.Vec{sums, double.Zeros(len(sums))}
			down(func(slot int, a, b neon.X) {
				u, v := double.Load(pairs, a, 0), double.Load(pairs, b, 0)
				neon.FMLA(slots[slot], u, u)
				neon.FMLA(slots[slot][pairs:], v, v)
				neon.FMLA(slots[slot][2*pairs:], u, v)
			})
			neon.FADD(sums, sums, slots[1])
		})
		c, s := r.rotation(sums[:pairs], sums[pairs:2*pairs], sums[2*pairs:], double.Load(pairs, live, 0))
		append(c, s...).Store(turns, 0)
	})
	each(func(_, turns neon.X, down func(func(int, neon.X, neon.X))) {
		c, s := double.Load(pairs, turns, 0), double.Load(pairs, turns, 16*pairs)
		down(func(_ int, a, b neon.X) {
			u, v := double.Load(pairs, a, 0), double.Load(pairs, b, 0)
			first, second := result(neon.FMUL, s, u), result(neon.FMUL, c, u)
			neon.FMLA(first, c, v)
			neon.FMLS(second, s, v)
			first.Store(a, 0)
			second.Store(b, 0)
		})
	})
	either := neon.Fold(neon.ORR, loud)[0].Go()
	neon.ReturnWord(0, neon.Make("ORR %v, %v", neon.Make("VMOV %s.D[0]", either), neon.Make("VMOV %s.D[1]", either)))
}

// A rotor holds the constants of rotations, and the lanes in which one was loud.
type rotor struct{ orthogonal, quiet, tiny, one, loud neon.Vec }

// rotation is the function of that name in package jacobi, for each lane. In a
// lane that is not live, b is zero, and (0, 1) leaves both vectors where they are.
func (r rotor) rotation(aa, bb, ab, live neon.Vec) (c, s neon.Vec) {
	off := result(neon.FADD, ab, ab)
	neon.Scope(func() {
		product, square := result(neon.FMUL, aa, bb), result(neon.FMUL, ab, ab)
		exceeds := func(limit neon.Vec) neon.Vec {
			bound := result(neon.FMUL, product, limit)
			neon.FADD(bound, bound, r.tiny)
			neon.FCMGT(bound, square, bound)
			return bound
		}
		neon.AND(off, off, exceeds(r.orthogonal))
		neon.ORR(r.loud, r.loud, exceeds(r.quiet))
	})
	s, c = result(neon.FSUB, bb, aa), result(neon.FABD, bb, aa)
	neon.EOR(s, s, c) // the sign
	neon.EOR(s, s, off)
	hypot := func() neon.Vec {
		length := result(neon.FMUL, off, off)
		neon.FMLA(length, c, c)
		neon.FSQRT(length, length)
		return length
	}
	neon.FADD(c, c, r.tiny)
	neon.FADD(c, c, hypot())
	length := hypot()
	neon.FMUL(c, c, live)
	neon.FDIV(c, c, length)
	neon.FDIV(s, s, length)

	square := result(neon.FMUL, s, s)
	neon.FCMGT(square, square, r.quiet)
	neon.ORR(r.loud, r.loud, square)
	neon.FADD(s, s, result(neon.FSUB, r.one, live))
	return c, s
}
