package band

import (
	"slices"
	"testing"

	"github.com/proxystep/proxystep/internal/cpu"
	"github.com/proxystep/proxystep/internal/testkit/kerneltest"
)

// checkProduct multiplies by a random matrix whose row i has the given columns,
// modulo n, and returns its segments.
func checkProduct(c *kerneltest.Case, columns func(i int) []int) Segments {
	n, a := c.N, Rows{Start: []int{0}}
	for i := range n {
		row := columns(i)
		for k, j := range row {
			row[k] = (j + 8*n) % n
		}
		slices.Sort(row)
		for _, j := range slices.Compact(row) {
			a.Col = append(a.Col, uint32(j))
		}
		a.Start = append(a.Start, len(a.Col))
	}
	s := NewSegments(&a)
	for range 2 {
		a.Val = c.Random(len(a.Col))
		s.Load(&a)
		x, got, want := c.Random(n), c.NaNs(n), make([]float64, n)
		for i := range n {
			for k := a.Start[i]; k < a.Start[i+1]; k++ {
				want[i] += a.Val[k] * x[a.Col[k]]
			}
		}
		c.InPieces("Apply", 2*len(s.val), cpu.Piece, func() { s.Apply(got, &a, x) })
		c.Near("Apply", got, want)
	}
	return s
}

func TestProduct(t *testing.T) {
	check := func(c *kerneltest.Case) {
		periodic := checkProduct(c, func(i int) []int { return []int{i - 1, i, i + 1} })
		scattered := checkProduct(c, func(i int) []int { return []int{i, c.Rand.IntN(c.N), c.Rand.IntN(c.N), c.Rand.IntN(c.N)} })
		if c.N > 100 && (len(periodic.runs) == 0 || len(scattered.runs) > 0) {
			c.Errorf("n=%d: %d runs of a band, and %d of scattered entries", c.N, len(periodic.runs), len(scattered.runs))
		}
		checkProduct(c, func(i int) []int { // with holes, empty strips, and strips that reach the edge
			row := []int{i - 7, i - 2, i, i + 1, i + 5, i + 6}
			switch {
			case i%37 == 18:
				row[0] = 0
			case i%29 < 8:
				return nil
			}
			return slices.DeleteFunc(row, func(int) bool { return c.Rand.IntN(8) == 0 })
		})
	}
	kerneltest.Run(t, check)
	kerneltest.Long(t, 3*cpu.Run+1, check)
}
