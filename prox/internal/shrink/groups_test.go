package shrink

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/internal/testkit/cputest"
	"github.com/proxystep/proxystep/internal/testkit/kerneltest"
)

// partition cuts the entries, in order or not, into groups of up to the given
// size. Some are empty, and their numbers follow no order.
func partition(c *kerneltest.Case, size int, scattered bool) (members [][]int) {
	index := c.Rand.Perm(c.N)
	if !scattered {
		slices.Sort(index)
	}
	for len(index) > 0 {
		group := index[:min(c.Rand.IntN(size+1), len(index))]
		slices.Sort(group)
		members, index = append(members, group), index[len(group):]
	}
	c.Rand.Shuffle(len(members), func(g, h int) { members[g], members[h] = members[h], members[g] })
	return members
}

func checkGroups(c *kerneltest.Case, members [][]int) {
	const step = 0.8
	x, dst, want, w := c.Random(c.N), c.NaNs(c.N), make([]float64, c.N), make([]float64, len(members))
	var before, after float64
	for g, group := range members {
		w[g] = float64(c.Rand.IntN(3))
		var length float64
		for _, i := range group {
			length = math.Hypot(length, x[i])
		}
		left := max(length-step*w[g], 0)
		for _, i := range group {
			want[i] = x[i] * left / length
		}
		before, after = before+w[g]*length, after+w[g]*left
	}
	p := NewGroups(members, w)
	c.Near("sums", []float64{p.Sum(x), p.Shorten(dst, x, step), p.Shorten(x, x, step)}, []float64{before, after, after})
	c.Near("dst", dst, want)
	for i, v := range dst {
		if v != x[i] || want[i] == 0 && math.Float64bits(v) != 0 {
			c.Fatalf("n=%d: entry %d is %v, and in place %v; want %v", c.N, i, v, x[i], want[i])
		}
	}
}

func TestGroups(t *testing.T) {
	everyLength(t, func(c *kerneltest.Case) {
		for _, size := range []int{1, 9, 3 * c.N} {
			checkGroups(c, partition(c, size, false))
		}
		checkGroups(c, partition(c, 9, true))
	})
}

func TestGroupsSpreadWhatIsNotFinite(t *testing.T) {
	kerneltest.Run(t, func(c *kerneltest.Case) {
		members := partition(c, 9, c.N%2 == 0)
		p := NewGroups(members, slices.Repeat([]float64{float64(c.N % 3)}, len(members)))
		for _, bad := range []float64{math.NaN(), math.Inf(-1)}[:min(c.N, 2)] {
			x := c.Random(c.N)
			x[c.Rand.IntN(c.N)] = bad
			if sums := []float64{p.Sum(x), p.Shorten(x, x, 1), floats.Sum(x)}; slices.ContainsFunc(sums, vector.Finite) {
				c.Fatalf("n=%d: with an entry of %v, the sums before and after, and that of dst, are %v", c.N, bad, sums)
			}
		}
	})
}

// Each group is right to its own size, whatever the size of its neighbours.
func TestGroupsOfAnySize(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		for _, a := range []float64{0, 1e-300, 1e-155, 1e-130, 1e-110, 1e160, 1e300} {
			for _, free := range []float64{0, 1e-200, 1, 1e200} {
				// The zeros make the vector long enough for the kernels.
				x, members := make([]float64, 3+short), [][]int{{0, 1}, {2}, nil}
				for i := range short {
					members[2] = append(members[2], 3+i)
				}
				x[0], x[1], x[2] = 3*a, -4*a, free
				p := NewGroups(members, []float64{2, 0, 1})
				sums := []float64{p.Sum(x), p.Shorten(x, x, a)}
				got, want := append(x[:3], sums...), []float64{1.8 * a, -2.4 * a, free, 10 * a, 6 * a}
				if !floats.EqualFunc(got, want, func(g, w float64) bool { return math.Abs(g-w) <= 1e-15*math.Abs(w) }) {
					t.Errorf("got %v, want %v", got, want)
				}
			}
		}
	})
}
