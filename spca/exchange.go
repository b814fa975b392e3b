package spca

import (
	"math"
	"slices"

	"github.com/proxystep/proxystep/kernel"
)

// weakest is the number of members considered for an exchange.
const weakest = 8

// exchange sets s.next to the support with the most promising exchange of a weak
// member i for an outsider j, and reports whether there is any that has not been
// tried. The promise is the greatest variance in the plane of variable j and x
// without entry i.
func (a *Analyzer) exchange(variance float64) (bool, error) {
	s := &a.search
	s.trial = s.trial[:len(s.weights)]
	for at, w := range s.weights {
		s.trial[at] = 2 - math.Abs(w)
	}
	pull, constrained := a.cx, a.constrained()
	if constrained {
		pull = s.guide
	}
	best, out, in, unit := 0.0, -1, -1, 1/variance
	peak := unit * s.peak
	for _, at := range largest(s.heap[:min(weakest, len(s.support))], s.trial) {
		i, w := s.support[at], s.weights[at]
		rest := 1 - w*w
		if rest < 1e-8 {
			continue
		}
		column, err := a.memberColumn(i)
		if err != nil {
			return false, err
		}
		kept, toUnit := unit*(variance-2*w*a.cx[i]+w*w*a.variances[i])/rest, unit/math.Sqrt(rest)
		kernel.Combine(s.column, toUnit, pull, -w*toUnit, column)
		if a.options.NonNegative {
			positivePart(s.column, 1, s.column)
		}
		needed := -1.0 // of cross², to beat the best even with the greatest variance
		for j, cross := range s.column {
			if cross*cross <= needed || constrained && pull[j] == 0 {
				continue
			}
			half := (unit*a.variances[j] - kept) / 2
			if promise := kept + half + math.Sqrt(half*half+cross*cross); promise > best && !s.has(j) && !slices.Contains(s.tried, [2]int{at, j}) {
				best, out, in = promise, at, j
			}
			if best > max(kept, peak) {
				needed = (best - kept) * (best - peak)
			}
		}
	}
	if out < 0 {
		return false, nil
	}
	s.tried, s.next = append(s.tried, [2]int{out, in}), append(s.next[:0], s.support...)
	s.next[out] = in
	slices.Sort(s.next)
	return true, nil
}

// A columnCache holds the columns of C that exchanges have used last, as the weak
// members change little from one to the next.
type columnCache struct {
	columns         [weakest + 4][]float64
	variable, stamp [weakest + 4]int
	clock           int
}

func (c *columnCache) reset(n int) {
	for i := range c.columns {
		resizeAll(n, &c.columns[i])
		c.variable[i], c.stamp[i], c.clock = -1, 0, 0
	}
}

// memberColumn returns column j of C.
func (a *Analyzer) memberColumn(j int) ([]float64, error) {
	c := &a.search.cache
	i := slices.Index(c.variable[:], j)
	if i < 0 {
		i = slices.Index(c.stamp[:], slices.Min(c.stamp[:]))
		c.variable[i] = j
		if a.c.combine(c.columns[i], c.variable[i:i+1], one[:]); a.spend(a.whole.size()) {
			return nil, errStopped
		}
	}
	c.clock++
	c.stamp[i] = c.clock
	return c.columns[i], nil
}
