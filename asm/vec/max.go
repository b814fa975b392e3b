package vec

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Max is [ISA.Sum] for the greatest lane. It may pass over a NaN.
func (isa ISA) Max(vs ...reg.VecVirtual) reg.Register {
	v, high := vs[0], isa.Reg()
	for _, other := range vs[1:] {
		build.VMAXPD(other, v, v)
	}
	if isa == AVX512 {
		build.VEXTRACTF64X4(operand.U8(1), v, high.AsY())
		build.VMAXPD(high.AsY(), v.AsY(), v.AsY())
		build.VEXTRACTF64X2(operand.U8(1), v.AsY(), high.AsX())
	} else {
		build.VEXTRACTF128(operand.U8(1), v, high.AsX())
	}
	build.VMAXPD(high.AsX(), v.AsX(), v.AsX())
	build.VUNPCKHPD(v.AsX(), v.AsX(), high.AsX())
	build.VMAXSD(high.AsX(), v.AsX(), v.AsX())
	return v.AsX()
}
