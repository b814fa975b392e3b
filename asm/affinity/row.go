package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/proxystep/proxystep/asm/vec"
)

// The layout of an affinity.Block, in bytes.
const (
	width     = 16 // hypotheses in a block
	axisSize  = 8 * width
	idsOffset = 6 * axisSize
	idsSize   = 4 * width
	blockSize = idsOffset + 2*idsSize
)

// row takes the change of distance as (A − B)/(√A + √B), from the squared
// distances. Only the numerator cancels, so the roots and the quotient can be
// single precision, which is three times quicker.
func row(isa vec.ISA) {
	isa.Func("row", "func(col []int32, val []float32, set []uint64, blocks *float64, first, n int, x *float64, ids *int32, order *[256]uint64) int")
	col, val, block, x, ids := vec.Base("col"), vec.Base("val"), vec.Word("blocks"), vec.Word("x"), vec.Word("ids")
	set, order, k, count := vec.Base("set"), vec.Word("order"), zero(), zero()
	twice := func(bits uint32) reg.VecVirtual { return isa.Bits(uint64(bits)<<32 | uint64(bits)) }
	top, tiny, step := twice(math.Float32bits(peak)), twice(math.Float32bits(1e-18)), twice(uint32(2*isa.Lanes))
	index, start := counting(isa), isa.Reg()
	build.VMOVQ(vec.Word("first"), start.AsX())
	build.VPBROADCASTD(start.AsX(), start)
	build.VPADDD(start, index, index)

	// own returns a coordinate of the row's hypothesis. AVX-512 has registers for all.
	own := func(axis int) reg.VecVirtual { return isa.Broadcast(operand.Mem{Base: x, Disp: axis * axisSize}) }
	if isa == vec.AVX512 {
		held := []reg.VecVirtual{own(0), own(1), own(2), own(3), own(4), own(5)}
		own = func(axis int) reg.VecVirtual { return held[axis] }
	}

	until(k, vec.Word("n"), width, func() {
		for lane := 0; lane < width; lane += 2 * isa.Lanes {
			a, b, v := squares(isa, operand.Mem{Base: block, Disp: 8 * lane}, own)
			build.VSQRTPS(a, a)
			build.VSQRTPS(b, b)
			build.VADDPS(a, b, a)
			build.VADDPS(tiny, a, a)
			build.VDIVPS(a, v, v)
			build.VFNMADD213PS(top, v, v)
			kept := compress(isa, v, a, index, operand.Mem{Base: block, Disp: idsOffset + 4*lane}, ids, order)
			build.VMOVUPS(v, at(val, count, 4))
			build.VMOVUPS(a, at(col, count, 4))
			if isa == vec.AVX512 {
				build.MOVW(kept.As16(), operand.Mem{Base: set})
			} else {
				build.MOVB(kept.As8(), operand.Mem{Base: set, Disp: lane / 8})
			}
			build.POPCNTL(kept.As32(), kept.As32())
			build.ADDQ(kept, count)
			build.VPADDD(step, index, index)
		}
		build.ADDQ(operand.U32(blockSize), block)
		build.ADDQ(operand.U8(width/8), set)
	})
	build.Store(count, build.ReturnIndex(0))
	vec.Return()
}

// counting returns the 32-bit lanes 0, 1, 2, ….
func counting(isa vec.ISA) reg.VecVirtual {
	table := build.GLOBL("counting"+isa.Name, build.RODATA|build.NOPTR)
	for lane := range 2 * isa.Lanes {
		build.DATA(4*lane, operand.U32(lane))
	}
	return isa.Load(table)
}

// squares returns, in single precision, the squared distances A and B from the
// two own points to those of two vectors of hypotheses, and A − B.
func squares(isa vec.ISA, block operand.Mem, own func(axis int) reg.VecVirtual) (a, b, change reg.VecVirtual) {
	out := isa.Zeros(3)
	for part := range 2 {
		sums := []reg.VecVirtual{isa.Reg(), isa.Reg()}
		for axis := range 6 {
			d := isa.Reg()
			build.VSUBPD(block.Offset(axis*axisSize+8*isa.Lanes*part), own(axis), d)
			if axis%3 == 0 {
				build.VMULPD(d, d, sums[axis/3])
			} else {
				build.VFMADD231PD(d, d, sums[axis/3])
			}
		}
		d := isa.Reg()
		build.VSUBPD(sums[1], sums[0], d)
		for k, v := range append(sums, d) {
			switch {
			case part == 0 && isa == vec.AVX512:
				narrow(isa, out[k].AsY(), v)
			case part == 0:
				narrow(isa, out[k].AsX(), v)
			case isa == vec.AVX512:
				narrow(isa, v.AsY(), v)
				build.VINSERTF32X8(operand.U8(1), v.AsY(), out[k], out[k])
			default:
				narrow(isa, v.AsX(), v)
				build.VINSERTF128(operand.U8(1), v.AsX(), out[k], out[k])
			}
		}
	}
	return out[0], out[1], out[2]
}

// compress moves to the front the lanes of v that are positive and share no
// point with ids, and does the same from index to cols. It returns their mask.
func compress(isa vec.ISA, v, cols, index reg.VecVirtual, others operand.Mem, ids, order reg.Register) reg.GPVirtual {
	kept, id := build.GP64(), isa.Reg()
	if isa == vec.AVX512 {
		mask := build.K()
		build.VCMPPS(less, v, isa.Zero(), mask)
		for side := range 2 {
			build.VPBROADCASTD(operand.Mem{Base: ids, Disp: side * idsSize}, id)
			build.VPCMPD(operand.U8(4), others.Offset(side*idsSize), id, mask, mask) // not equal
		}
		// Merging, unlike zeroing, has no false dependency on Zen 4 and 5.
		build.VCOMPRESSPS(v, mask, v)
		build.VPCOMPRESSD(index, mask, cols)
		build.KMOVW(mask, kept.As32())
		return kept
	}
	mask := isa.Zero()
	build.VCMPPS(less, v, mask, mask)
	for side := range 2 {
		build.VPBROADCASTD(operand.Mem{Base: ids, Disp: side * idsSize}, id)
		build.VPCMPEQD(others.Offset(side*idsSize), id, id)
		build.VPANDN(mask, id, mask)
	}
	build.VMOVMSKPS(mask, kept.As32())
	build.VPMOVZXBD(at(order, kept, 8), mask)
	build.VPERMPS(v, mask, v)
	build.VPERMD(index, mask, cols)
	return kept
}
