package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/proxystep/proxystep/asm/vec"
)

// A layout says where a symmetric matrix keeps its triangle.
type layout string

const (
	lower layout = "Lower"
	upper layout = "Upper"
)

// triangleMasks returns 8 clear lanes, 8 set lanes and 8 clear lanes. Windows
// on them select any run of lanes that starts or ends a vector.
func triangleMasks() operand.Mem {
	masks := build.GLOBL("triangleMasks", build.RODATA|build.NOPTR)
	for i := range 24 {
		var lane operand.U64
		if i/8 == 1 {
			lane = 1<<64 - 1
		}
		build.DATA(8*i, lane)
	}
	return masks
}

// A strip is isa.Lanes rows of the triangle, crossed one square tile at a
// time. Each tile is loaded once and used twice: as stored, for the strip's
// own entries of dst, and transposed, for those of its columns.
type strip struct {
	vec.ISA
	tile, tile4     reg.Register     // rows 0 and 4 of the current tile
	stride, stride3 reg.Register     // one and three rows, in bytes
	weights         []reg.VecVirtual // the strip's entries of x, broadcast
	dots            []reg.VecVirtual // partial sums of each row times x
}

func (s *strip) row(i int) operand.Mem {
	m := operand.Mem{Base: s.tile}
	if i >= 4 {
		m.Base = s.tile4
	}
	switch i % 4 {
	case 1, 2:
		m.Index, m.Scale = s.stride, uint8(i%4)
	case 3:
		m.Index, m.Scale = s.stride3, 1
	}
	return m
}

func (s *strip) nextTile() {
	build.ADDQ(operand.U8(8*s.Lanes), s.tile)
	if s.Lanes > 4 {
		build.ADDQ(operand.U8(8*s.Lanes), s.tile4)
	}
}

// offDiagonal adds a whole tile.
func (s *strip) offDiagonal(dst, x operand.Mem) {
	xs, sum := s.Load(x), s.Load(dst)
	for i := range s.Lanes {
		row := s.Load(s.row(i))
		build.VFMADD231PD(row, xs, s.dots[i])
		build.VFMADD231PD(row, s.weights[i], sum)
	}
	build.VMOVUPD(sum, dst)
}

// diagonal adds the stored half of the tile on the diagonal, and returns its
// transposed part.
func (s *strip) diagonal(x operand.Mem, l layout, masks operand.Mem) reg.VecVirtual {
	xs, sum := s.Load(x), s.Zero()
	for i := range s.Lanes {
		stored, strict := 15-i, 16-i // lanes up to i, and before i
		if l == upper {
			stored, strict = 8-i, 7-i // lanes from i, and after i
		}
		row := s.Load(s.row(i))
		build.VANDPD(masks.Offset(8*stored), row, row)
		build.VFMADD231PD(row, xs, s.dots[i])
		build.VANDPD(masks.Offset(8*strict), row, row)
		build.VFMADD231PD(row, s.weights[i], sum)
	}
	return sum
}

// symv multiplies by a matrix whose order is a positive multiple of 8, and above
// done. Strips run from the shortest to the longest, so that each is the first to
// write its own entries of dst.
func symv(isa vec.ISA, l layout, masks operand.Mem) {
	isa.Func("symv"+string(l), "func(dst, a []float64, stride int, x []float64, done int)")
	width := operand.U8(8 * isa.Lanes)
	dst, rows, x, end := vec.Base("dst"), vec.Base("a"), vec.Base("x"), vec.Len("dst")
	build.SHLQ(operand.U8(3), end)
	s := strip{ISA: isa, stride: strideBytes(), stride3: build.GP64(), tile4: build.GP64()}
	at := func(base, offset reg.Register) operand.Mem {
		return operand.Mem{Base: base, Index: offset, Scale: 1}
	}

	first := vec.Word("done") // byte offset of the strip's first row in x and dst
	build.SHLQ(operand.U8(3), first)
	if l == upper {
		build.NEGQ(first)
		build.LEAQ(at(end, first).Offset(-int(width)), first)
	}
	skip := vec.Word("stride")
	build.IMULQ(first, skip)
	build.ADDQ(skip, rows)

	nextStrip := vec.Label("strip")
	vec.Mark(nextStrip)
	s.tile = vec.Copy(rows)
	column, stop := vec.Copy(first), end
	if l == upper {
		build.ADDQ(first, s.tile)
	} else {
		build.XORQ(column, column)
		stop = first
	}
	build.LEAQ(operand.Mem{Base: s.stride, Index: s.stride, Scale: 2}, s.stride3)
	if isa.Lanes > 4 {
		build.LEAQ(operand.Mem{Base: s.tile, Index: s.stride, Scale: 4}, s.tile4)
	}
	s.dots = isa.Zeros(isa.Lanes)
	for i := range isa.Lanes {
		s.weights = append(s.weights, isa.Broadcast(at(x, first).Offset(8*i)))
	}

	var own reg.VecVirtual
	if l == upper {
		own = s.diagonal(at(x, first), l, masks)
		s.nextTile()
		build.ADDQ(width, column)
	}
	loop, done := vec.Label("tile"), vec.Label("done")
	build.CMPQ(column, stop)
	build.JGE(done)
	vec.Mark(loop)
	s.offDiagonal(at(dst, column), at(x, column))
	s.nextTile()
	build.ADDQ(width, column)
	build.CMPQ(column, stop)
	build.JLT(loop)
	vec.Mark(done)
	if l != upper {
		own = s.diagonal(at(x, first), l, masks)
	}
	build.VADDPD(isa.Sums(s.dots), own, own)
	build.VMOVUPD(own, at(dst, first))

	height := build.GP64()
	build.IMUL3Q(operand.U32(isa.Lanes), s.stride, height)
	if l == upper {
		build.SUBQ(height, rows)
		build.SUBQ(width, first)
		build.JGE(nextStrip)
	} else {
		build.ADDQ(height, rows)
		build.ADDQ(width, first)
		build.CMPQ(first, end)
		build.JLT(nextStrip)
	}
	vec.Return()
}
