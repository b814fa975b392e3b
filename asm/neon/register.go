package neon

import (
	"fmt"
	"slices"
)

// An X is a general register.
type X int

func (r X) String() string { return fmt.Sprintf("R%d", int(r)) }

// general lists the registers that belong to neither the platform nor the runtime.
var general = []X{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 19, 20, 21, 22, 23, 24, 25}

const vectors = 32

// taken counts the registers in use.
var taken struct{ general, vectors int }

// Scope calls body, and frees the registers that it took.
func Scope(body func()) {
	before := taken
	body()
	taken = before
}

// Make writes an instruction in Go's syntax, with a new register as its last
// operand, and returns the register.
func Make(format string, args ...any) X {
	r := general[taken.general]
	taken.general++
	Op(format+", %v", append(args, r)...)
	return r
}

// A Precision is the number of bytes in a lane.
type Precision int

// The precisions of float32 and float64.
const (
	Single Precision = 4
	Double Precision = 8
)

// Lanes returns the number of lanes in a register.
func (p Precision) Lanes() int { return 16 / int(p) }

// Shift returns the shift that turns an index into bytes.
func (p Precision) Shift() int { return int(p)/4 + 1 }

// A Reg is a vector register, or one lane of it.
type Reg struct {
	n         int
	precision Precision
	lane      int // or whole
}

const whole = -1

// String returns the register in Arm's syntax.
func (r Reg) String() string {
	letter := map[Precision]string{Single: "s", Double: "d"}[r.precision]
	if r.lane != whole {
		return fmt.Sprintf("v%d.%s[%d]", r.n, letter, r.lane)
	}
	return fmt.Sprintf("v%d.%d%s", r.n, r.precision.Lanes(), letter)
}

// Go returns the register's name in Go's syntax, without an arrangement.
func (r Reg) Go() string { return fmt.Sprintf("V%d", r.n) }

// Float returns the name of the register's first lane in Go's syntax.
func (r Reg) Float() string { return fmt.Sprintf("F%d", r.n) }

// A Vec is several registers, taken as one long vector. An instruction on Vecs is
// written once for each register of the shortest.
type Vec []Reg

// New returns count registers that hold anything.
func (p Precision) New(count int) (v Vec) {
	for range count {
		v = append(v, Reg{taken.vectors, p, whole})
		taken.vectors++
	}
	if taken.vectors > vectors {
		panic("neon: out of vector registers")
	}
	return v
}

// Zeros returns count registers of zeros.
func (p Precision) Zeros(count int) Vec {
	v := p.New(count)
	v.Clear()
	return v
}

// Clear sets v to zero.
func (v Vec) Clear() {
	for _, r := range v {
		Op("VMOVI $0, %s.B16", r.Go())
	}
}

// Bits returns a 64-bit pattern in all lanes.
func Bits(pattern uint64) Vec {
	v := Double.New(1)
	Scope(func() { Op("VDUP %v, %s.D2", Make("MOVD $%#x", pattern), v[0].Go()) })
	return v.Repeat(0)
}

// Splat returns the float64 at offset bytes past base, in all lanes.
func Splat(base X, offset int) Vec { return splat(fmt.Sprintf("%d(%v)", offset, base)) }

func splat(address string) Vec {
	v := Double.New(1)
	Op("FMOVD %s, %s", address, v[0].Float())
	Op("VDUP %[1]s.D[0], %[1]s.D2", v[0].Go())
	return v.Repeat(0)
}

// Precision returns that of v's lanes.
func (v Vec) Precision() Precision { return v[0].precision }

// Repeat returns register k of v, as often as any instruction needs it.
func (v Vec) Repeat(k int) Vec { return slices.Repeat(v[k:k+1], vectors) }

// Lane returns element i of v, for the last operand of a multiplication.
func (v Vec) Lane(i int) Vec {
	lanes := v[0].precision.Lanes()
	r := v[i/lanes]
	r.lane = i % lanes
	return Vec{r}.Repeat(0)
}

// Every returns the registers first, first+step and so on of v.
func (v Vec) Every(step, first int) (some Vec) {
	for k := first; k < len(v); k += step {
		some = append(some, v[k])
	}
	return some
}
