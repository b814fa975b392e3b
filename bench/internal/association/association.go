// Package association runs Bai and Bartoli's experiment on correspondence
// association, with RRWM and package match's default beside their two methods.
package association

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/proxystep/proxystep/bench/internal/rrwm"
	"github.com/proxystep/proxystep/internal/testkit/cloud"
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/vision/match"
)

// The paper's settings.
const (
	Inliers = 20
	Sigma   = 5
)

// Correct holds each method's mean number of correct matches.
type Correct struct{ Spectral, PGS, Auto, RRWM float64 }

// Run compares the methods on simulated scenes of Inliers points, with the given
// noise in each coordinate and the given number of outliers in each set.
func Run(noise float64, outliers, scenes int, seed uint64) (Correct, error) {
	rng := rand.New(rand.NewPCG(seed, 0))
	all := make([]cloud.Scene, scenes)
	for k := range all {
		all[k] = cloud.Simulate(rng, Inliers, outliers, noise)
	}
	return Compare(all, Sigma)
}

// Compare has every method assign all points of each scene, whose two sets have
// one size.
func Compare(scenes []cloud.Scene, sigma float64) (c Correct, err error) {
	for method, mean := range map[match.Method]*float64{match.Spectral: &c.Spectral, match.PGS: &c.PGS, match.Auto: &c.Auto} {
		m, err := match.New(match.Options{Method: method, Sigma: sigma, All: true})
		if err != nil {
			return c, err
		}
		for _, s := range scenes {
			p, q := s.Matrices()
			r, err := m.Match(p, q, nil)
			if err != nil {
				return c, err
			}
			*mean += float64(s.Correct(Indices(r.Matches)))
		}
		*mean /= float64(len(scenes))
	}
	for _, s := range scenes {
		a, err := sparse(s.Affinity(sigma))
		if err != nil {
			return c, err
		}
		c.RRWM += float64(s.Correct(rrwm.Match(a, len(s.Partner))))
	}
	c.RRWM /= float64(len(scenes))
	return c, nil
}

func sparse(a *mat.SymDense) (*linalg.Sparse, error) {
	start, col, val := []int{0}, []int(nil), []float64(nil)
	for i := range a.SymmetricDim() {
		for j := range a.SymmetricDim() {
			if v := a.At(i, j); v != 0 {
				col, val = append(col, j), append(val, v)
			}
		}
		start = append(start, len(col))
	}
	return linalg.NewSparse(start, col, val)
}

// Indices returns matches in the form that a [cloud.Scene] counts.
func Indices(matches []match.Pair) [][2]int {
	pairs := make([][2]int, len(matches))
	for k, m := range matches {
		pairs[k] = [2]int{m.I, m.J}
	}
	return pairs
}

// Candidates returns a scene's candidates in the form that package match takes.
func Candidates(s cloud.Scene) (pairs []match.Pair) {
	for _, c := range s.Candidates {
		pairs = append(pairs, match.Pair{I: c[0], J: c[1]})
	}
	return pairs
}
