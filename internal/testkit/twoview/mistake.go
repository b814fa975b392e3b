package twoview

import (
	"math"
	"math/rand/v2"

	"github.com/proxystep/proxystep/internal/api"
)

// A Mistake is a way in which the wrong matches of real descriptors depend on each
// other.
type Mistake int

// The mistakes.
const (
	Repeated     Mistake = iota // several points match one
	NearRepeated                // or points a few pixels apart
	Clustered                   // points of one region match any points of another
	Patch                       // a small patch matches a look-alike, point for point
	Row                         // points along one line match any along another
	Mistakes                    // the number of kinds
)

func (m Mistake) String() string {
	return api.Name(m, "repeated", "near-repeated", "clustered", "patch", "row")
}

// Add returns p with a group of n such mistakes after its matches.
func (m Mistake) Add(p Pair, n int, rng *rand.Rand) Pair {
	anywhere := func() [2]float64 { return [2]float64{Width * rng.Float64(), Height * rng.Float64()} }
	about := func(c [2]float64, spread float64) [2]float64 {
		return [2]float64{c[0] + spread*rng.NormFloat64(), c[1] + spread*rng.NormFloat64()}
	}
	along := func(a, b [2]float64) [2]float64 {
		t := rng.Float64()
		return about([2]float64{a[0] + t*(b[0]-a[0]), a[1] + t*(b[1]-a[1])}, 0.3)
	}
	a1, a2, b1, b2, size := anywhere(), anywhere(), anywhere(), anywhere(), math.Pow(4, rng.Float64())
	for range n {
		p1, p2 := anywhere(), a2
		switch m {
		case NearRepeated:
			p2 = about(a2, size)
		case Clustered:
			p1, p2 = about(a1, 10*size), about(a2, 10*size)
		case Patch:
			p1 = about(a1, 1.5*size)
			p2 = about([2]float64{a2[0] + p1[1] - a1[1], a2[1] - p1[0] + a1[0]}, 0.3)
		case Row:
			p1, p2 = along(a1, b1), along(a2, b2)
		}
		p.P1, p.P2, p.Inlier = append(p.P1, p1), append(p.P2, p2), append(p.Inlier, false)
	}
	return p
}

// Unrelated returns n matches that share no geometry: groups of such mistakes, each
// up to a third of all, among up to three quarters that are independent.
func (m Mistake) Unrelated(n int, rng *rand.Rand) Pair {
	p := Scene{Matches: rng.IntN(3 * n / 4), Outliers: 1}.Simulate(rng)
	for largest := 3 + rng.IntN(n/3); len(p.P1) < n; {
		p = m.Add(p, min(1+rng.IntN(largest), n-len(p.P1)), rng)
	}
	return p
}

// Cross returns the first points of a run of p's matches, with the second points of
// a run of q's. They repeat and cluster as in those pairs, but share no geometry.
func Cross(p, q Pair, n int, rng *rand.Rand) Pair {
	n = min(n, len(p.P1), len(q.P2))
	cross := Pair{Name: p.Name + " with " + q.Name}
	from := rng.IntN(len(q.P2) - n + 1)
	for k, i := range rng.Perm(n) {
		cross.P1, cross.P2 = append(cross.P1, p.P1[i*len(p.P1)/n]), append(cross.P2, q.P2[from+k])
	}
	return cross
}
