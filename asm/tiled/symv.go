package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/proxystep/proxystep/asm/vec"
)

const (
	line   = 64   // bytes in a row of a tile
	height = 8    // rows in a tile
	ahead  = 4096 // bytes to prefetch ahead
)

// A precision holds what differs between float64 and float32.
type precision struct {
	size      int
	broadcast func(...operand.Op)
	fma       func(...operand.Op)
	// addSums adds the sum of the lanes of each vector to consecutive numbers.
	addSums func(isa vec.ISA, dst operand.Mem, vs []reg.VecVirtual)
}

var (
	double = precision{8, build.VBROADCASTSD, build.VFMADD231PD, addDoubleSums}
	single = precision{4, build.VBROADCASTSS, build.VFMADD231PS, addSingleSums}
)

func (p precision) at(base, i reg.Register) operand.Mem {
	return operand.Mem{Base: base, Index: i, Scale: uint8(p.size)}
}

// symv reads the tiles in one stream. Each vector is loaded once and used twice:
// for its row's entry of dst, and for those of its columns.
func symv(isa vec.ISA, name, signature string, p precision) {
	isa.Func(name, signature)
	dst, tile, x, n := vec.Base("dst"), vec.Base("l"), vec.Base("x"), vec.Len("dst")
	width, bytes := line/p.size, 8*isa.Lanes
	// inside returns the start of the block of the given size at i, moved back
	// if it would pass n.
	inside := func(i reg.Register, size int) reg.Register {
		start := build.GP64()
		build.LEAQ(operand.Mem{Base: n, Disp: -size}, start)
		build.CMPQ(i, start)
		build.CMOVQLT(i, start)
		return start
	}
	from, to, left, right := vec.Word("from"), vec.Word("to"), vec.Word("left"), vec.Word("right")
	zero, cleared := isa.Zero(), vec.Label("cleared")
	build.TESTQ(from, from)
	build.JNZ(cleared)
	each(n, bytes/p.size, func(i reg.Register) { build.VMOVUPD(zero, p.at(dst, inside(i, bytes/p.size))) })
	vec.Mark(cleared)

	eachFrom(from, to, height, func(i reg.Register) {
		first, dots := inside(i, height), isa.Zeros(height)
		broadcast := func(r int) reg.VecVirtual {
			w := isa.Reg()
			p.broadcast(p.at(x, first).Offset(r*p.size), w)
			return w
		}
		weight := broadcast
		if isa == vec.AVX512 { // which has the registers to keep them
			var kept []reg.VecVirtual
			for r := range height {
				kept = append(kept, broadcast(r))
			}
			weight = func(r int) reg.VecVirtual { return kept[r] }
		}
		addTile := func(column reg.Register) {
			var xs, sums []reg.VecVirtual
			for k := 0; k < line; k += bytes {
				xs, sums = append(xs, isa.Load(p.at(x, column).Offset(k))), append(sums, isa.Load(p.at(dst, column).Offset(k)))
			}
			for r := range height {
				w := weight(r)
				build.PREFETCHT0(operand.Mem{Base: tile, Disp: r*line + ahead})
				for k := range xs {
					row := isa.Load(operand.Mem{Base: tile, Disp: r*line + k*bytes})
					p.fma(row, xs[k], dots[r])
					p.fma(row, w, sums[k])
				}
			}
			for k, sum := range sums {
				build.VMOVUPD(sum, p.at(dst, column).Offset(k*bytes))
			}
			build.ADDQ(operand.U32(height*line), tile)
		}

		last, diagonal, done := vec.Copy(i), vec.Label("diagonal"), vec.Label("done")
		build.ANDQ(operand.I8(-width), last)
		build.CMPQ(right, last)
		build.CMOVQLT(right, last)
		build.CMPQ(left, last)
		build.JGE(diagonal)
		eachFrom(vec.Copy(left), last, width, addTile)
		vec.Mark(diagonal)
		build.CMPQ(last, right)
		build.JEQ(done)
		addTile(inside(last, width))
		vec.Mark(done)
		p.addSums(isa, p.at(dst, first), dots)
	})
	vec.Return()
}

func addDoubleSums(isa vec.ISA, dst operand.Mem, vs []reg.VecVirtual) {
	for r := 0; r < len(vs); r += isa.Lanes {
		sums := isa.Sums(vs[r : r+isa.Lanes])
		build.VADDPD(dst.Offset(8*r), sums, sums)
		build.VMOVUPD(sums, dst.Offset(8*r))
	}
}

func addSingleSums(isa vec.ISA, dst operand.Mem, vs []reg.VecVirtual) {
	for r := 0; r < len(vs); r += 4 {
		sums, spare := vs[r], isa.Reg()
		fold := func(low, high func(...operand.Op), a, b reg.VecVirtual) {
			low(b, a, spare)
			high(b, a, a)
			build.VADDPS(spare, a, a)
		}
		fold(build.VUNPCKLPS, build.VUNPCKHPS, sums, vs[r+1])
		fold(build.VUNPCKLPS, build.VUNPCKHPS, vs[r+2], vs[r+3])
		fold(build.VUNPCKLPD, build.VUNPCKHPD, sums, vs[r+2])
		if isa == vec.AVX512 {
			build.VEXTRACTF64X4(operand.U8(1), sums, spare.AsY())
			build.VADDPS(spare.AsY(), sums.AsY(), sums.AsY())
			build.VEXTRACTF64X2(operand.U8(1), sums.AsY(), spare.AsX())
		} else {
			build.VEXTRACTF128(operand.U8(1), sums, spare.AsX())
		}
		build.VADDPS(spare.AsX(), sums.AsX(), sums.AsX())
		build.VADDPS(dst.Offset(4*r), sums.AsX(), sums.AsX())
		build.VMOVUPS(sums.AsX(), dst.Offset(4*r))
	}
}
