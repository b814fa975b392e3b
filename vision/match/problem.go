package match

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/proxystep/proxystep/internal/api"
	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/pgs"
	"github.com/proxystep/proxystep/vision/match/internal/graph"
	"github.com/proxystep/proxystep/vision/match/internal/rigid"
)

// sigma is σ in the unit that points are held in, where M = 4.5 − change².
const sigma = 1 / math.Sqrt2

// A problem is the checked input.
type problem struct {
	p, q         []graph.Point
	dim          int
	sizeP, sizeQ int
	sigma        float64 // in the user's unit

	allPairs bool
	pairs    []graph.Pair // the hypotheses, in rising order
	prior    []float64    // their scores, from 0 to 1; empty if all are equal

	sorted []Pair
	sample []graph.Point
	radii  []float64
}

// miss returns the squared distance by which a motion misses hypothesis h.
func (pr *problem) miss(m *rigid.Motion, h int32) float64 {
	return m.Miss(&pr.p[pr.pairs[h].I], &pr.q[pr.pairs[h].J])
}

func (pr *problem) load(p, q mat.Matrix, candidates []Pair, given float64) error {
	dimP, largestP, err := loadPoints(&pr.p, p, "first")
	if err != nil {
		return err
	}
	dimQ, largestQ, err := loadPoints(&pr.q, q, "second")
	if err != nil {
		return err
	}
	if dimP != dimQ {
		return fmt.Errorf("match: %w: the first set is %dD and the second %dD", linalg.ErrSize, dimP, dimQ)
	}
	pr.dim, pr.sizeP, pr.sizeQ, pr.allPairs = dimP, len(pr.p), len(pr.q), candidates == nil
	if err := pr.loadCandidates(candidates); err != nil {
		return err
	}

	largest := max(largestP, largestQ)
	if pr.sigma = given; given == 0 {
		pr.sigma = pr.deriveSigma(largest)
	}
	scale := sigma / pr.sigma
	if !(largest*scale <= 1e15) {
		return fmt.Errorf("match: %w: sigma %g is below the rounding error of coordinates as large as %g", pgs.ErrOption, pr.sigma, largest)
	}
	for _, points := range [...][]graph.Point{pr.p, pr.q} {
		for k := range points {
			x := &points[k]
			x[0], x[1], x[2] = scale*x[0], scale*x[1], scale*x[2]
		}
	}
	return nil
}

// loadPoints copies the rows of a, and returns their length and the greatest
// magnitude in them.
func loadPoints(dst *[]graph.Point, a mat.Matrix, name string) (dim int, largest float64, err error) {
	dense, isDense := a.(*mat.Dense)
	rows := 0
	if !api.IsNil(a) {
		rows, dim = a.Dims()
	}
	if rows < 2 {
		return 0, 0, fmt.Errorf("match: %w: the %s set has fewer than two points", ErrTooFew, name)
	}
	if dim != 2 && dim != 3 {
		return 0, 0, fmt.Errorf("match: %w: points of the %s set have %d coordinates, not 2 or 3", linalg.ErrSize, name, dim)
	}
	points := graph.Resize(*dst, rows)
	*dst = points
	clear(points)
	for i := range points {
		x := points[i][:dim]
		if isDense {
			copy(x, dense.RawRowView(i))
		}
		for k := range x {
			if !isDense {
				x[k] = a.At(i, k)
			}
			if size := math.Abs(x[k]); !(size <= largest) {
				if largest = size; !vector.Finite(size) {
					return 0, 0, fmt.Errorf("match: %w: point %d of the %s set has the coordinate %v", linalg.ErrNotFinite, i, name, x[k])
				}
			}
		}
	}
	if !slices.ContainsFunc(points, func(x graph.Point) bool { return x != points[0] }) {
		return 0, 0, fmt.Errorf("match: %w: all points of the %s set coincide", ErrDegenerate, name)
	}
	return dim, largest, nil
}

func (pr *problem) loadCandidates(candidates []Pair) error {
	var low, high float64
	scored := false
	for k, c := range candidates {
		if c.I < 0 || c.I >= pr.sizeP || c.J < 0 || c.J >= pr.sizeQ {
			return fmt.Errorf("match: %w: candidate %d is (%d, %d), but the sets have %d and %d points", ErrCandidate, k, c.I, c.J, pr.sizeP, pr.sizeQ)
		}
		if !vector.Finite(c.Score) {
			return fmt.Errorf("match: %w: candidate %d has the score %v", linalg.ErrNotFinite, k, c.Score)
		}
		low, high, scored = min(low, c.Score/2), max(high, c.Score/2), scored || c.Score != candidates[0].Score
	}
	pr.sorted, pr.pairs, pr.prior = append(pr.sorted[:0], candidates...), pr.pairs[:0], pr.prior[:0]
	slices.SortFunc(pr.sorted, comparePairs)
	for k, c := range pr.sorted {
		if k > 0 && samePoints(c, pr.sorted[k-1]) {
			continue
		}
		pr.pairs = append(pr.pairs, graph.Pair{I: int32(c.I), J: int32(c.J)})
		if scored && high > low {
			pr.prior = append(pr.prior, (c.Score/2-low)/(high-low))
		}
	}
	return nil
}

// comparePairs orders by rising points, and then by falling score.
func comparePairs(a, b Pair) int {
	switch {
	case a.I != b.I:
		return a.I - b.I
	case a.J != b.J:
		return a.J - b.J
	}
	return cmp.Compare(b.Score, a.Score)
}

func samePoints(a, b Pair) bool { return a.I == b.I && a.J == b.J }
