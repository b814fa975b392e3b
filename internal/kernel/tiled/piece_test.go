package tiled

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/blas"

	"github.com/proxystep/proxystep/internal/cpu"
	"github.com/proxystep/proxystep/internal/testkit/guard"
	"github.com/proxystep/proxystep/internal/testkit/kerneltest"
)

// Small pieces cut strips as the real ones do past order cpu.Run.
func TestPiecesMakeTheWholeProduct(t *testing.T) {
	kerneltest.Run(t, func(c *kerneltest.Case) {
		n := c.N
		if n <= Small {
			return
		}
		whole, a := oneTriangle(c, blas.Lower)
		d, x, want := NewDouble(n), c.Random(n), c.NaNs(n)
		d.data = guard.Slice(c, d.data)
		d.Load(a)
		d.Symv(want, x)

		m := n - n%Block
		single, x32, want32 := loadSingle(c, n, whole), halves(c.NaNs(m/2)), make([]float32, m)
		narrow(x32, Block, 1, x[:m])
		symvSingleGo(want32, single.l, x32, 0, m, 0, m)
		for _, most := range []int{16, 48} {
			got, got32 := c.NaNs(n), halves(c.NaNs(m/2))
			d.inPieces(got, x, most)
			c.Near("double", got, want)
			single.inPieces(got32, x32, most)
			for i, w := range want32 {
				if !(math.Abs(float64(got32[i]-w)) <= 1e-7*float64(m)) {
					c.Fatalf("single, n=%d: entry %d is %v, want %v", m, i, got32[i], w)
				}
			}
		}
	})
}

func TestNoPieceIsTooLong(t *testing.T) {
	if entries := len(NewDouble(wholeUpTo).data); entries > cpu.Piece {
		t.Errorf("%d entries go as one piece", entries)
	}
	for _, n := range []int{wholeUpTo + 1, 4096, 3*cpu.Run + 5} {
		last := 0
		ends := func(at, _, _, _, _ int) {
			if at-last > cpu.Piece || at < last {
				t.Fatalf("n=%d: a piece from entry %d to %d", n, last, at)
			}
			last = at
		}
		eachPiece(n, height, cpu.Run, ends)
		ends(tileAt(n+height-1, 0), 0, 0, 0, 0)
	}
	kerneltest.Long(t, 1024, func(c *kerneltest.Case) {
		d, single, x, dst := NewDouble(c.N), NewSingle(c.N), c.Random(c.N), c.NaNs(c.N)
		single.scale = 1
		c.InPieces("Double", c.N*c.N/2, cpu.Piece, func() { d.Symv(dst, x) })
		c.InPieces("Single", c.N*c.N/2, 2*cpu.Piece, func() { single.Symv(dst, x) })
	})
}
